//! The methods text, and the commands that go with it.

use super::design::design;
use super::setup::Setup;
use crate::report::escape::{self, quoted};
use crate::report::exact::{EffortSummary, ExactMethod, UNRECORDED};
use crate::report::input::{Code, Dataset, Method};
use crate::report::measure::{Solved, Study, bound_label};
use crate::report::words::{around, counted, listed, listed_up_to, plural};

/// The most commands that are shown of one study.
const MOST_COMMANDS: usize = 6;
const LONGEST_COMMAND: usize = 2000;

/// Why a root gap does not measure the strongest bound.
pub const LAZY_BOUNDS: &str = "A solve computes a stronger bound only once it needs one.";

/// What the built-in heuristics and lower bounds are, for a reader who has no manual.
const BUILT_IN: [(&str, &str); 11] = [
    ("order13", "order (13), batched optimally"),
    ("smith", "Smith's order, batched optimally"),
    ("local-search", "a local search over orders and batches"),
    ("lemma2", "rounded up to a possible cost"),
    ("vehicle", "Smith's rule on the round trips"),
    ("machine", "the heaviest jobs first, in full batches"),
    ("mix", "the best weighted mean of the vehicle and machine bounds"),
    ("fleet", "Smith's order, spread over the vehicles"),
    ("simple", "the best of the bounds that only sort the jobs"),
    ("fluid", "a fluid relaxation of the vehicle and the machine"),
    ("network", "a Lagrangian state-space relaxation"),
];

/// The paragraphs of what holds for all the studies, and then of what holds for each.
pub fn methods(studies: &[Study]) -> Vec<String> {
    let each: Vec<_> = studies.iter().map(sentences).collect();
    let is_shared =
        |sentence: &String| each.iter().all(|own| own.iter().any(|all| all.contains(sentence)));
    let shared =
        each[0].clone().map(|all| Vec::from_iter(all.into_iter().filter(is_shared)).join(" "));
    let apart = studies.iter().zip(&each).filter_map(|(study, own)| {
        let rest = Vec::from_iter(own.concat().into_iter().filter(|one| !is_shared(one)));
        around(&format!("In the study {}: ", quoted(&study.dataset.name)), rest.join(" "), "")
    });
    shared.into_iter().filter(|paragraph| !paragraph.is_empty()).chain(apart).collect()
}

/// Those of three paragraphs, which may be empty: on the instances, on the solver, and on what it
/// is compared with.
fn sentences(study: &Study) -> [Vec<String>; 3] {
    let (exact, setup) = (ExactMethod::of_study(study), Setup::of(study));
    [design(study), solving(&exact[0], &setup), others(study.dataset, &setup, &exact[1..])]
}

fn solving(solver: &ExactMethod, setup: &Setup) -> Vec<String> {
    let study = solver.study;
    if study.solved().next().is_none() {
        return Vec::new();
    }
    let mut sentences = setup.sentences();
    sentences.extend(study.dataset.workers.map(|workers| match workers {
        1 => "Instances ran one at a time.".into(),
        _ => format!("Up to {workers} instances ran at once on a machine."),
    }));
    let continued = study.solved().filter(|solved| solved.record.attempts > 1).count();
    sentences.extend((continued > 0).then(|| {
        let continued = counted(continued, "instance");
        format!("On {continued} the solver continued earlier attempts, whose times are added.")
    }));
    sentences.push(LAZY_BOUNDS.into());
    sentences.push(root_sources(&EffortSummary::new(solver, &study.all())));
    let tied = study.solved().filter(|solved| solved.record.has_ties).count();
    if tied > 0 {
        let (tied, rule) = (counted(tied, "instance"), setup.ties());
        sentences.push(format!("Order (13) had ties in {tied}, settled by the rule “{rule}”."));
    }
    if study.rows.iter().any(|row| row.row.vehicles > 1) {
        sentences.push(
            "With several vehicles, Algorithm 1 is extended: each job of order (13) takes the \
             first free vehicle."
                .into(),
        );
    }
    sentences
        .push("Every schedule was checked by code that shares nothing with the search.".into());
    sentences.extend(certificates(study));
    sentences
}

/// Names the bounds that gave the root bounds, which need not be the strongest that was allowed.
pub fn root_sources(all: &EffortSummary) -> String {
    let mut sources: Vec<_> = all.root_sources.iter().collect();
    sources.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    if matches!(sources[..], [(&UNRECORDED, _)]) {
        return "The results do not record which bound gave the root bound.".into();
    }
    let phrase = |source: &str| match source {
        "mix" => "a mix of the vehicle and machine bounds".into(),
        UNRECORDED => "a bound that was not recorded".into(),
        "lemma2" => "Lemma 2".into(),
        _ => format!("the {} bound", escape::name(&source.replace('_', " "))),
    };
    let each = sources.iter().map(|&(source, &count)| match sources.len() {
        1 => format!("from {} on every instance", phrase(source)),
        _ => format!("from {} on {}", phrase(source), counted(count, "instance")),
    });
    format!("The root bound came {}.", listed(each))
}

/// How many optima rest on more than the solver's word.
pub fn certificates(study: &Study) -> Option<String> {
    let proved = study.solved().filter(|solved| solved.is_proved()).count();
    let optima = study.solved().filter(|solved| solved.is_certified_optimum()).count();
    let bounds = study.solved().filter(|solved| solved.is_certified()).count() - optima;
    let how = "a checker that shares no code with the solver proved the bound again from a certificate, in integer arithmetic";
    let optima = match (optima, proved) {
        (_, 0) => None,
        (0, _) => Some("No optimum is certified: the proofs rest on the solver alone.".into()),
        (1, 1) => Some(format!("The optimum is certified: {how}.")),
        _ if optima == proved => {
            Some(format!("All {proved} optima are certified: for each, {how}."))
        }
        _ => Some(format!(
            "Of the {proved} optima, {optima} {} certified: {how}. The rest depend on the solver alone.",
            if optima == 1 { "is" } else { "are" }
        )),
    };
    let bounds = (bounds > 0).then(|| {
        format!("The lower bound is certified on {}.", counted(bounds, "unproved instance"))
    });
    let is_partial =
        |solved: &&Solved| solved.record.certified_bound.is_some() && !solved.record.certified;
    let partial = study.solved().filter(is_partial).count();
    let partial = (partial > 0).then(|| {
        format!("On {} only a bound below the solver's is certified.", counted(partial, "instance"))
    });
    [optima, bounds, partial].into_iter().flatten().reduce(|text, next| format!("{text} {next}"))
}

/// The sentences on heuristics, rivals and lower bounds.
fn others(dataset: &Dataset, setup: &Setup, rivals: &[ExactMethod]) -> Vec<String> {
    let mut limits: Vec<_> = dataset.methods().map(|method| method.time_limit).collect();
    limits.dedup();
    let described = |Method { name, code, repeats, time_limit }: &Method| {
        let mut details = vec![kind(name, code).to_owned()];
        details.extend((*repeats > 1).then(|| format!("{repeats} runs")));
        details.extend(time_limit.filter(|_| limits.len() > 1).map(|s| format!("at most {s} s")));
        format!("{} ({})", escape::name(bound_label(name)), details.join("; "))
    };
    let is_rival = |method: &&Method| rivals.iter().any(|rival| rival.name == method.name);
    let (exact, heuristics): (Vec<_>, _) = dataset.heuristics.iter().partition(is_rival);
    let mut sentences = Vec::new();
    for (opening, kind, methods) in [
        ("Algorithm 1 was compared with", "heuristic", heuristics),
        ("The solver was compared with", "exact method", exact),
        ("The study also computed", "lower bound", dataset.lower_bounds.iter().collect()),
    ] {
        let opening = format!("{opening} the {kind}{} ", plural(methods.len()));
        sentences.extend(around(
            &opening,
            listed_up_to(20, methods.into_iter().map(described)),
            ".",
        ));
    }
    if let [Some(limit)] = limits[..] {
        sentences.push(format!("Each of these runs had a time limit of {limit} s."));
    }
    if setup.mixed_versions().is_some() {
        let versions = dataset.trial_versions.iter().map(|one| escape::name(one));
        sentences.extend(around("These runs were made with tbs ", listed_up_to(20, versions), "."));
    }
    if dataset.heuristics.iter().any(|heuristic| heuristic.repeats > 1) {
        sentences.push(
            "With several runs, a method's cost on an instance is the mean over the repeats that \
             succeeded."
                .into(),
        );
    }
    if !dataset.heuristics.is_empty() {
        sentences.push(
            "The best verified cost from any source is every ratio's denominator. Methods are \
             compared in pairs by Wilcoxon's signed-rank test, with Holm's adjustment for \
             multiple comparisons."
                .into(),
        );
    }
    let programs = dataset.lower_bounds.iter().filter(|bound| bound.code != Code::BuiltIn);
    let claimants = programs.map(|bound| &*bound.name).chain(rivals.iter().map(|rival| rival.name));
    let checked = " are claims: each was checked against every known schedule, and none makes an \
        instance count as proved.";
    sentences.extend(around("The bounds from ", listed_up_to(20, claimants.map(quoted)), checked));
    sentences
}

fn kind(name: &str, code: &Code) -> &'static str {
    match code {
        Code::BuiltIn => {
            BUILT_IN.iter().find(|known| known.0 == name).map_or("built in", |known| known.1)
        }
        Code::Program(_) => "an external program",
        Code::PythonFunction => "a Python function",
        Code::Function => "a function",
    }
}

/// The latest commands in the order given, and the programs that none of them names.
pub fn commands(dataset: &Dataset) -> Vec<String> {
    let earlier = dataset.commands.len().saturating_sub(MOST_COMMANDS);
    let latest = &dataset.commands[earlier..];
    let programs = dataset.methods().filter_map(|method| match &method.code {
        Code::Program(command) => Some((&method.name, command)),
        _ => None,
    });
    let unnamed =
        programs.filter(|(_, command)| !latest.iter().any(|line| line.contains(*command)));
    let skipped = (earlier > 0).then(|| format!("# after {}", counted(earlier, "earlier command")));
    let lines = skipped.into_iter().chain(latest.iter().cloned());
    let lines = lines.chain(unnamed.map(|(name, command)| format!("# {name} is {command}")));
    lines.map(|line| escape::shorten(&line, LONGEST_COMMAND)).collect()
}
