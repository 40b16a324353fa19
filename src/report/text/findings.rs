//! What the whole study found, in a sentence or two for each method.

use super::methods::certificates;
use crate::report::escape::{self, quoted};
use crate::report::exact::{EffortSummary, Times};
use crate::report::measure::{Study, bound_label};
use crate::report::number::{Format, RATIO, WHOLE, duration, telling_apart};
use crate::report::stats::Range;
use crate::report::subject::Subject;
use crate::report::summary::{BoundSummary, MethodSummary, RatioSummary};
use crate::report::words::{around, counted, listed};

/// What stands for an instance's value, if a method ran on it more than once.
pub const OVER_REPEATS: &str = "mean over repeats";

/// The summaries of all instances.
pub struct Totals<'a> {
    pub all: RatioSummary<'a>,
    /// One for each of the dataset's heuristics.
    pub heuristics: Vec<MethodSummary<'a>>,
    /// One for each of [`Subject::exact`].
    pub exact: Vec<EffortSummary<'a>>,
    pub bounds: Vec<BoundSummary<'a>>,
    /// Has the digits to tell the heuristics apart.
    pub excess: Format,
    /// Has the digits to tell the bounds apart.
    pub gap: Format,
}

impl<'a> Totals<'a> {
    pub fn new(subject: &Subject<'a>) -> Self {
        let (study, all) = (subject.study(), &subject.study().all());
        let heuristics = MethodSummary::of_each(study, all).split_off(1);
        let bounds = BoundSummary::of_each(study, all);
        Self {
            all: RatioSummary::new(study, all),
            exact: subject.exact_totals(),
            excess: Format::Percent(telling_apart(heuristics.iter().map(|own| own.mean_excess()))),
            gap: Format::Percent(telling_apart(bounds.iter().map(|bound| bound.gap.mean))),
            heuristics,
            bounds,
        }
    }
}

pub fn of_study(study: &Study, totals: &Totals) -> Vec<String> {
    let mut findings = vec![headline(study, &totals.all)];
    let bad_inputs = study.dataset.bad_inputs.iter().map(|why| escape::shorten(why, 300));
    findings.extend(bad_inputs.map(|why| format!("Unreadable, and left out: {why}.")));
    findings.extend(certificates(study));
    findings.extend((0..totals.heuristics.len()).map(|index| heuristic(study, index, totals)));
    findings.extend(totals.exact.iter().filter_map(|all| exact_method(study, all)));
    findings.extend(totals.bounds.iter().map(|all| lower_bound(all, totals.gap)));
    findings
}

/// `variants` are the totals of the studies' solvers.
pub fn of_comparison(studies: &[Study], variants: &[EffortSummary]) -> Vec<String> {
    let common = studies[0].rows.len();
    let proved = studies.iter().zip(variants).map(|(study, all)| {
        let others = match study.dataset.rows.len().saturating_sub(common) {
            0 => String::new(),
            others => format!(" (and has {}, left out here)", counted(others, "other")),
        };
        format!("{} proved {}{others}", escape::name(all.name), all.proved)
    });
    let headline = format!("Of {} in common, {}.", counted(common, "instance"), listed(proved));
    let times = variants.iter().filter_map(|all| {
        Some(format!("In {} the solver took {}.", escape::name(all.name), took(all.wall?)))
    });
    [headline].into_iter().chain(times).collect()
}

fn headline(study: &Study, all: &RatioSummary) -> String {
    let method = &all.algorithm1;
    let mut text = format!("Proved {} of {}", all.proved, counted(method.instances, "instance"));
    let unsolved = study.rows.iter().filter(|row| row.solved.is_none());
    let refuted = unsolved.filter(|row| !row.row.refuted.is_empty()).count();
    let absent = each_of(&[(method.missing_runs - refuted, "still to run"), (refuted, "refuted")]);
    text.extend(around(", with ", absent, ""));
    if let Some(worst) = method.worst {
        text += &format!(
            ". Algorithm 1 is optimal on {} of them. Its ratio is {} on average and {} at worst ({})",
            WHOLE.show(Some(method.optimal)),
            RATIO.show(method.mean),
            RATIO.show(method.largest),
            escape::name(worst),
        );
        if all.guarantee.count == method.measured {
            text += &format!(", against a mean guarantee of {}", RATIO.show(all.guarantee.mean));
        }
    }
    text + "."
}

/// "2 failed and 1 refuted", without the counts that are zero.
fn each_of(counts: &[(usize, &str)]) -> String {
    let each = counts.iter().filter(|(count, _)| *count > 0);
    listed(each.map(|(count, what)| format!("{count} {what}")))
}

/// " Of its runs, 2 failed.", or nothing if every count is zero.
fn mishaps(counts: &[(usize, &str)]) -> String {
    around(" Of its runs, ", each_of(counts), ".").unwrap_or_default()
}

/// "3 of 5 instances".
fn share_of(count: Range, instances: usize) -> String {
    format!("{} of {}", WHOLE.show(Some(count)), counted(instances, "instance"))
}

fn took(Times { mean, largest }: Times) -> String {
    format!("{} on average and {} at most", duration(mean), duration(largest))
}

fn heuristic(study: &Study, index: usize, totals: &Totals) -> String {
    let (all, percent) = (&totals.heuristics[index], totals.excess);
    let [mean, largest] = [all.mean_excess(), all.largest_excess()].map(|part| percent.show(part));
    let optimal = share_of(all.optimal, all.measured);
    let result = match all.measured {
        0 => "has no result".into(),
        _ if study.dataset.heuristics[index].repeats > 1 => format!(
            "is, by its {OVER_REPEATS}, {mean}% above the optimum on average and {largest}% on its \
             worst instance. Its worst single run is {}% above, and every run that succeeded is \
             optimal on {optimal}",
            percent.show(study.worst_run(index).map(Range::excess)),
        ),
        _ => format!(
            "is {mean}% above the optimum on average and {largest}% at worst, and is optimal on {optimal}"
        ),
    };
    let mishaps =
        mishaps(&[(all.failed_runs, "failed"), (all.cut_short, "reached the time limit")]);
    format!("The method {} {result}.{mishaps}", quoted(all.name))
}

fn exact_method(study: &Study, all: &EffortSummary) -> Option<String> {
    let (mut times, runs) = (took(all.wall?), all.instances - all.missing);
    let mut heuristics = study.dataset.heuristics.iter();
    if all.is_rival && heuristics.any(|one| one.name == all.name && one.repeats > 1) {
        times += &format!(", by its {OVER_REPEATS}");
    }
    if all.proved < runs {
        times += ", counting the runs that ended without a proof";
    }
    Some(match all.is_rival {
        false => format!("The solver took {times}."),
        true => format!(
            "As an exact method, {} claims a proof on {} of {}, and took {times}.{}",
            quoted(all.name),
            all.proved,
            counted(runs, "instance"),
            mishaps(&[(all.refuted, "claimed a false bound")]),
        ),
    })
}

fn lower_bound(all: &BoundSummary, percent: Format) -> String {
    let result = match all.gap.count {
        0 => "has no result".into(),
        measured => format!(
            "is {}% below the optimum on average and {}% at worst, and is tight on {}",
            percent.show(all.gap.mean),
            percent.show(all.gap.max),
            share_of(all.tight, measured),
        ),
    };
    let mishaps = mishaps(&[
        (all.failed, "failed"),
        (all.cut_short, "reached the time limit"),
        (all.refuted, "gave a false bound"),
    ]);
    format!("The bound {} {result}.{mishaps}", quoted(bound_label(all.name)))
}
