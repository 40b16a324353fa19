//! The numbers of the whole study, as LaTeX macros for a paper's text.

use super::bounds::bound_label;
use super::escape;
use super::exact::EffortSummary;
use super::findings::{OVER_REPEATS, Totals};
use super::measure::Study;
use super::number::{self, NOTHING, Percent, percent, ratio};
use super::stats::Range;
use super::summary::MethodSummary;

/// The name, without the prefix, and the text of each macro.
type Values = Vec<(String, String)>;

#[derive(Default)]
pub struct Macros {
    pub plain: Values,
    /// The kind and the name of each method, with the macros that are found by those.
    pub by_name: Vec<(&'static str, String, Values)>,
}

impl Macros {
    pub fn of_study(study: &Study, totals: &Totals, version: String) -> Self {
        let (all, excess, gap) = (&totals.all, totals.excess_percent(), totals.gap_percent());
        let mean_seconds = totals.exact[0].1.wall.map(|wall| wall.mean);
        let mut plain = values([
            ("Instances", all.instances().to_string()),
            ("Proved", all.proved.to_string()),
            ("Certified", all.certified.to_string()),
            ("Unproved", all.unproved().to_string()),
            ("Missing", all.missing().to_string()),
            ("MeanGuarantee", ratio(all.guarantee.map(Range::known))),
            ("MeanSharePercent", percent(all.share.mean())),
            ("MaxSharePercent", percent(all.share.largest())),
            ("MeanOverLemma", ratio(all.over_lemma2.mean())),
            ("MaxOverLemma", ratio(all.over_lemma2.largest())),
            ("MeanSeconds", number::small(mean_seconds, 4)),
            ("ShiftedGeometricMeanSeconds", number::small(all.seconds, 4)),
            ("Version", version),
        ]);
        plain.extend(of_method(&all.algorithm1, excess));
        let mut macros = Self { plain, ..Self::default() };
        for (index, summary) in totals.heuristics.iter().enumerate() {
            let (heuristic, worst_run) =
                (&study.dataset.heuristics[index], totals.worst_runs[index]);
            let mut own = values([
                ("Name", escape::name(&heuristic.name)),
                ("Failed", summary.failed_runs.to_string()),
                ("Missing", summary.missing_runs.to_string()),
                ("Repeats", heuristic.repeats.to_string()),
                ("Basis", if heuristic.repeats > 1 { OVER_REPEATS } else { "single run" }.into()),
                ("WorstRunRatio", ratio(worst_run)),
                ("WorstRunExcessPercent", excess.show(worst_run.map(Range::excess))),
            ]);
            own.extend(of_method(summary, excess));
            macros.add_numbered("Heuristic", index, &heuristic.name, own);
        }
        for (index, (name, summary)) in totals.exact.iter().enumerate() {
            match index.checked_sub(1) {
                None => macros.add("Solver", &of_exact(name, summary)),
                Some(rival) => macros.add_numbered("Rival", rival, name, of_exact(name, summary)),
            }
        }
        for (index, summary) in totals.bounds.iter().enumerate() {
            let name = &study.dataset.lower_bounds[index].name;
            let own = values([
                ("Name", bound_label(name)),
                ("MeanGapPercent", gap.show(summary.gaps.mean())),
                ("MaxGapPercent", gap.show(summary.gaps.largest())),
                ("Tight", number::count(summary.tight.0, summary.tight.1)),
            ]);
            macros.add_numbered("Bound", index, name, own);
        }
        macros
    }

    fn add(&mut self, stem: &str, values: &Values) {
        self.plain
            .extend(values.iter().map(|(name, text)| (format!("{stem}{name}"), text.clone())));
    }

    /// A method's macros, both by its place among those of its `kind` and by its name.
    pub fn add_numbered(&mut self, kind: &'static str, index: usize, name: &str, values: Values) {
        self.add(&numbered(kind, index), &values);
        // TeX would take most other characters for commands.
        let is_kept = |letter: char| letter.is_alphanumeric() || "-_.+/ ".contains(letter);
        let spelt = |letter| match is_kept(letter) {
            true => String::from(letter),
            false => format!("({:X})", u32::from(letter)),
        };
        self.by_name.push((kind, name.chars().map(spelt).collect(), values));
    }
}

fn values<const N: usize>(macros: [(&str, String); N]) -> Values {
    macros.map(|(name, text)| (name.to_owned(), text)).into()
}

fn of_method(method: &MethodSummary, excess: Percent) -> Values {
    values([
        ("Optimal", number::count(method.optimal.0, method.optimal.1)),
        ("MeanRatio", ratio(method.mean)),
        ("MeanRatioInterval", number::interval(method.interval, number::RATIO_PLACES)),
        ("MedianRatio", ratio(method.median)),
        ("MaxRatio", ratio(method.largest)),
        ("MeanExcessPercent", excess.show(method.mean_excess())),
        ("MaxExcessPercent", excess.show(method.largest_excess())),
        ("WorstInstance", method.worst.map_or(NOTHING.into(), escape::name)),
    ])
}

pub fn of_exact(name: &str, method: &EffortSummary) -> Values {
    let gap = Percent::telling_apart([method.root_gap]);
    values([
        ("Name", escape::name(name)),
        ("Proved", method.proved.to_string()),
        ("MeanSeconds", number::three_digits(method.wall.map(|wall| wall.mean), 5)),
        ("MaxSeconds", number::three_digits(method.wall.map(|wall| wall.largest), 5)),
        ("MeanNodes", number::whole(method.nodes)),
        ("RootGapPercent", gap.show(method.root_gap)),
    ])
}

/// `kind` and A, B, … Z, AA, … for 0, 1, …, since a macro's name cannot hold digits.
fn numbered(kind: &str, index: usize) -> String {
    let start = if index < 26 { kind.into() } else { numbered(kind, index / 26 - 1) };
    format!("{start}{}", char::from(b'A' + (index % 26) as u8))
}
