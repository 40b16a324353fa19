//! The settings of the runs in words, and warnings where they were not alike.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::formats::{Machine, SearchOptions, json_word};
use crate::report::escape::{self, quoted};
use crate::report::input::Settings;
use crate::report::measure::Study;
use crate::report::words::{around, listed, listed_up_to};
use crate::solver::Bound;

/// The most values that a sentence lists.
const MOST: usize = 6;

/// The distinct settings of some runs, in words.
pub struct Setup {
    solver_versions: Vec<String>,
    /// Also those that ran the heuristics and the lower bounds.
    versions: Vec<String>,
    machines: Vec<String>,
    time_limits: Vec<String>,
    memory_limits: Vec<String>,
    gaps: Vec<String>,
    threads: Vec<String>,
    searches: Vec<String>,
    ties: Vec<String>,
}

impl Setup {
    pub fn of(study: &Study) -> Self {
        Self::new(std::slice::from_ref(study))
    }

    pub fn new(studies: &[Study]) -> Self {
        let solved = studies.iter().flat_map(Study::solved);
        let mut records: Vec<_> = solved.map(|solved| &*solved.record.settings).collect();
        records.dedup_by(|a, b| std::ptr::eq(*a, *b));
        let time_limit = |record: &Settings| record.options.time_limit.map(f64::to_bits);
        let datasets = || studies.iter().map(|study| study.dataset);
        let mut versions = BTreeSet::new();
        versions.extend(records.iter().map(|record| &record.version));
        versions.extend(datasets().flat_map(|dataset| &dataset.solver_versions));
        let solver_versions = versions.iter().map(|version| escape::name(version)).collect();
        versions.extend(datasets().flat_map(|dataset| &dataset.trial_versions));
        Self {
            solver_versions,
            versions: versions.iter().map(|version| escape::name(version)).collect(),
            machines: distinct(&records, |record| &record.machine, machine),
            time_limits: distinct(&records, time_limit, |bits| seconds(bits.map(f64::from_bits))),
            memory_limits: distinct(&records, |record| record.options.memory_limit, memory),
            gaps: distinct(&records, |record| record.options.search.gap.to_string(), |gap| gap),
            threads: distinct(&records, |record| record.threads, |count| count.to_string()),
            searches: distinct(&records, |record| search(&record.options.search), |search| search),
            ties: distinct(&records, |record| json_word(record.options.search.ties), |ties| ties),
        }
    }

    pub fn versions(&self) -> String {
        listed_up_to(MOST, &self.versions)
    }

    pub fn searches(&self) -> String {
        either(&self.searches)
    }

    pub fn ties(&self) -> String {
        either(&self.ties)
    }

    /// For the methods paragraph.
    pub fn sentences(&self) -> Vec<String> {
        let mut sentences = vec![
            format!(
                "The instances were solved by branch and bound in exact arithmetic with tbs {}, on {}.",
                listed_up_to(MOST, &self.solver_versions),
                listed_up_to(MOST, &self.machines),
            ),
            format!("The search could use {}.", self.searches()),
            format!(
                "A solve had {} thread{}, {} and a memory limit of {}.",
                either(&self.threads),
                if self.threads == ["1"] { "" } else { "s" },
                match self.time_limits == ["none"] {
                    true => "no time limit".into(),
                    false => format!("a time limit of {}", either(&self.time_limits)),
                },
                either(&self.memory_limits),
            ),
        ];
        if self.gaps != ["0"] {
            sentences.push(format!("It could stop at a relative gap of {}.", either(&self.gaps)));
        }
        sentences
    }

    /// The resources that differ between runs, if any do.
    fn mixed_resources(&self) -> Option<String> {
        mixed(&[
            ("machines", &self.machines),
            ("time limits", &self.time_limits),
            ("memory limits", &self.memory_limits),
            ("gaps", &self.gaps),
            ("threads", &self.threads),
        ])
    }

    pub fn mixed_versions(&self) -> Option<String> {
        mixed(&[("versions", &self.versions)])
    }

    /// Warnings for a comparison, whose studies may differ in their searches.
    pub fn differences(&self) -> impl Iterator<Item = String> + use<> {
        let mixed = [self.mixed_resources(), self.mixed_versions()].into_iter().flatten();
        mixed.map(|mixed| format!("The compared runs had {mixed}."))
    }

    pub fn warnings(&self) -> Vec<String> {
        let resources = self.mixed_resources().map(|mixed| {
            let advice = "; a study in a new folder with one --threads would not";
            let advice = if self.threads.len() > 1 { advice } else { "" };
            format!("The times mix runs with {mixed}{advice}.")
        });
        let solvers = mixed(&[("versions", &self.versions), ("searches", &self.searches)]);
        let ties = mixed(&[("rules for ties", &self.ties)]);
        let solvers = solvers.map(|mixed| format!("The times mix runs with {mixed}."));
        let ties = ties.map(|mixed| format!("The ratios mix runs with {mixed}."));
        [resources, solvers, ties].into_iter().flatten().collect()
    }
}

fn distinct<'a, T: Ord>(
    records: &[&'a Settings],
    setting: impl Fn(&'a Settings) -> T,
    show: impl Fn(T) -> String,
) -> Vec<String> {
    let mut settings = BTreeSet::new();
    // Extending inserts one at a time, where collecting would sort every record's value.
    settings.extend(records.iter().map(|record| setting(record)));
    let mut seen = FxHashSet::default();
    settings.into_iter().map(show).filter(|shown| seen.insert(shown.clone())).collect()
}

fn mixed(settings: &[(&str, &Vec<String>)]) -> Option<String> {
    let mixed = settings.iter().filter(|(_, values)| values.len() > 1);
    let each = mixed.map(|(name, values)| format!("{name} ({})", listed_up_to(MOST, *values)));
    around("different ", listed(each), "")
}

fn machine(Machine { cpu, memory_gib, os, arch }: &Machine) -> String {
    escape::shorten(&format!("{cpu} with {memory_gib} GiB of memory ({os}, {arch})"), 150)
}

fn seconds(limit: Option<f64>) -> String {
    limit.map_or("none".into(), |limit| format!("{limit} s"))
}

fn memory(bytes: u64) -> String {
    let (unit, size) = if bytes >= 1 << 30 { ("GiB", 1 << 30) } else { ("MiB", 1 << 20) };
    format!("{} {unit}", (bytes as f64 / f64::from(size) * 10.0).round() / 10.0)
}

/// What the search was allowed, which need not be what it used.
fn search(options: &SearchOptions) -> String {
    let bounds = match options.bound {
        Bound::Lemma2 => "only Lemma 2's bound",
        Bound::Simple => "only the simple bounds",
        Bound::Network => "all its bounds",
    };
    let rules = if options.dominance { "all its dominance rules" } else { "no dominance rule" };
    // A switch may name a bound, a dominance rule, a heuristic or a step of the search.
    let off = around("", listed(options.without.iter().map(|name| quoted(name))), " switched off");
    let set = options.parameters.iter();
    let set = set.map(|(name, value)| format!("{} = {value}", escape::name(name)));
    let changes = around(", but with ", listed(off.into_iter().chain(set)), "");
    format!("{bounds} and {rules}{}", changes.unwrap_or_default())
}

fn either(values: &[String]) -> String {
    match values {
        [first @ .., last] if (1..MOST).contains(&first.len()) => {
            format!("{} or {last}", first.join(", "))
        }
        _ => listed_up_to(MOST, values),
    }
}
