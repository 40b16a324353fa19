//! The numbers of the whole study, as LaTeX macros for a paper's text.

use super::findings::{OVER_REPEATS, Totals};
use super::setup::Setup;
use crate::report::escape;
use crate::report::exact::{EffortSummary, Times};
use crate::report::measure::{Study, bound_label};
use crate::report::number::{
    Format, NOTHING, RATIO, RATIO_INTERVAL, SHARE, WHOLE, telling_apart, three_digits,
};
use crate::report::render::Macros;
use crate::report::stats::Range;
use crate::report::summary::MethodSummary;

pub fn of_study(macros: &mut Macros, study: &Study, totals: &Totals) {
    let Totals { all, excess, gap, .. } = totals;
    let (seconds, solver) = (Format::Seconds(4), &totals.exact[0]);
    let own = [
        ("Instances", study.rows.len().to_string()),
        ("Proved", all.proved.to_string()),
        ("Certified", all.certified.to_string()),
        ("Unproved", (all.algorithm1.measured - all.proved).to_string()),
        ("Missing", all.algorithm1.missing_runs.to_string()),
        ("MeanGuarantee", RATIO.show(all.guarantee.mean)),
        ("MeanSharePercent", SHARE.show(all.share.mean)),
        ("MaxSharePercent", SHARE.show(all.share.max)),
        ("MeanOverLemma", RATIO.show(all.over_lemma2.mean)),
        ("MaxOverLemma", RATIO.show(all.over_lemma2.max)),
        ("MeanSeconds", seconds.show(solver.wall.map(|wall| wall.mean))),
        ("ShiftedGeometricMeanSeconds", seconds.show(all.sgm_seconds)),
        ("Version", Setup::of(study).versions()),
    ];
    macros.add("", &[&own[..], &of_method(&all.algorithm1, *excess)].concat());
    for (index, summary) in totals.heuristics.iter().enumerate() {
        let (repeats, worst_run) =
            (study.dataset.heuristics[index].repeats, study.worst_run(index));
        let own = [
            ("Name", escape::name(summary.name)),
            ("Failed", summary.failed_runs.to_string()),
            ("Missing", summary.missing_runs.to_string()),
            ("Repeats", repeats.to_string()),
            ("Basis", if repeats > 1 { OVER_REPEATS } else { "single run" }.into()),
            ("WorstRunRatio", RATIO.show(worst_run)),
            ("WorstRunExcessPercent", excess.show(worst_run.map(Range::excess))),
        ];
        let own = [&own[..], &of_method(summary, *excess)].concat();
        macros.add_method("Heuristic", index, summary.name, &own);
    }
    macros.add("Solver", &of_exact(solver));
    of_exact_methods(macros, "Rival", &totals.exact[1..]);
    for (index, summary) in totals.bounds.iter().enumerate() {
        let own = [
            ("Name", escape::name(bound_label(summary.name))),
            ("MeanGapPercent", gap.show(summary.gap.mean)),
            ("MaxGapPercent", gap.show(summary.gap.max)),
            ("Tight", WHOLE.show(Some(summary.tight))),
        ];
        macros.add_method("Bound", index, summary.name, &own);
    }
}

pub fn of_exact_methods(macros: &mut Macros, kind: &str, methods: &[EffortSummary]) {
    for (index, method) in methods.iter().enumerate() {
        macros.add_method(kind, index, method.name, &of_exact(method));
    }
}

fn of_method(method: &MethodSummary, excess: Format) -> [(&'static str, String); 8] {
    [
        ("Optimal", WHOLE.show(Some(method.optimal))),
        ("MeanRatio", RATIO.show(method.mean)),
        ("MeanRatioInterval", RATIO_INTERVAL.show(method.interval)),
        ("MedianRatio", RATIO.show(method.median)),
        ("MaxRatio", RATIO.show(method.largest)),
        ("MeanExcessPercent", excess.show(method.mean_excess())),
        ("MaxExcessPercent", excess.show(method.largest_excess())),
        ("WorstInstance", method.worst.map_or(NOTHING.into(), escape::name)),
    ]
}

fn of_exact(method: &EffortSummary) -> [(&'static str, String); 6] {
    let seconds = |time: fn(Times) -> f64| {
        method.wall.map_or(NOTHING.into(), |wall| three_digits(time(wall), 5))
    };
    [
        ("Name", escape::name(method.name)),
        ("Proved", method.proved.to_string()),
        ("MeanSeconds", seconds(|wall| wall.mean)),
        ("MaxSeconds", seconds(|wall| wall.largest)),
        ("MeanNodes", WHOLE.show(method.nodes)),
        ("RootGapPercent", Format::Percent(telling_apart([method.root_gap])).show(method.root_gap)),
    ]
}
