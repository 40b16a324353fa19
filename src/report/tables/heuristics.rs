//! Algorithm 1 and the other heuristics: side by side, and each with the spread of its ratio.

use std::collections::BTreeMap;

use super::column::Column;
use super::listing::Listing;
use super::table::Table;
use crate::report::escape;
use crate::report::measure::{Study, method_label};
use crate::report::number::{Format, NOTHING};
use crate::report::stats::FEWEST_FOR_INTERVAL;
use crate::report::subject::Subject;
use crate::report::summary::MethodSummary;
use crate::report::words::listed_up_to;

const EXCESS: &str = "mean, max: the excess (cost − optimum)/optimum, in percent. opt.: instances \
    where the method is optimal.";
const STOPPED: &str =
    "stopped: runs that reached their time limit, and count with their last answer.";
const MISSING: &str = "missing: runs that have not happened, or whose instance is not solved. No \
    ratio includes them.";
const REPEATS: &str =
    "With repeats, a heuristic's cost on an instance is the mean of its runs that succeeded.";

pub fn side_by_side(subject: &Subject) -> Option<Table> {
    let title = "Heuristics, in percent above the optimum";
    subject.has_heuristics().then(|| table(subject, title).side_by_side())
}

pub fn spread(subject: &Subject) -> Option<Table> {
    compared(subject).or_else(|| Some(table(subject, "The spread of Algorithm 1's ratio")))
}

pub fn compared(subject: &Subject) -> Option<Table> {
    subject.has_heuristics().then(|| table(subject, "Each heuristic's cost over the optimum"))
}

fn table(subject: &Subject, title: &str) -> Table {
    let Subject { studies, grouping, .. } = subject;
    let list = Listing::new(grouping, |members| {
        studies.iter().flat_map(|study| MethodSummary::of_each(study, members))
    });
    let heuristics = || studies.iter().flat_map(|study| &study.dataset.heuristics);
    let has_heuristics = subject.has_heuristics();
    let labels = [
        (studies.len() > 1).then(|| list.label("study", |row| row.study, |name| name)),
        has_heuristics.then(|| list.label("heuristic", |row| row.name, method_label)),
    ];
    let places = list.places(MethodSummary::mean_excess);
    let percent = Format::Percent(places);
    let mut excess = list.range("mean_excess", MethodSummary::mean_excess).format(percent);
    excess.is_bold = list.lines.chunks(list.lines_per_group()).flat_map(are_least).collect();
    // Good heuristics differ only in later digits.
    let [optimal, mean, interval, kind, median, largest, worst] =
        ratio_columns(&list, |row| row, if has_heuristics { places + 2 } else { 3 });
    let (time, unit) = list.time_format(|row| row.mean_seconds);
    let has_programs = heuristics().any(|heuristic| heuristic.code.is_program());
    let start_up = if has_programs { ", with a program's start-up" } else { "" };
    let columns = [
        list.instances(|row| row.instances).headed("", ""),
        list.column("with_ratio", |row| row.measured),
        excess.beside("mean").note(EXCESS),
        list.range("largest_excess", MethodSummary::largest_excess).format(percent).beside("max"),
        optimal.headed("", "optimal").beside("opt.").shown_if(has_heuristics),
        list.rare("failed_runs", "failed", |row| row.failed_runs).note(failures(studies)),
        list.rare("stopped_runs", "stopped", |row| row.cut_short).note(STOPPED),
        list.rare("missing_runs", "missing", |row| row.missing_runs).note(MISSING),
        list.units(|row| row.units, |row| row.measured),
        mean,
        interval,
        kind,
        median,
        largest,
        list.sgm_time("a heuristic's", |row| row.sgm_seconds),
        (list.column("mean_seconds", |row| row.mean_seconds).format(time).beside(unit))
            .note(format!("{unit}: the mean wall time{start_up}.")),
        worst,
    ];
    list.table(title, labels.into_iter().flatten().chain(columns))
        .note_if(heuristics().any(|heuristic| heuristic.repeats > 1), REPEATS)
}

/// The statistics of a method's ratio, with so many decimals.
pub fn ratio_columns<'a, T>(
    list: &Listing<T>,
    method: impl Fn(&T) -> &MethodSummary<'a>,
    places: usize,
) -> [Column; 7] {
    let ratio = |key, heading, value: fn(&MethodSummary) -> _| {
        let column = list.range(key, |row| value(method(row)));
        column.format(Format::Fixed(places)).headed("ratio", heading)
    };
    let has_ranges = list.any(|row| method(row).mean.is_some_and(|mean| !mean.known));
    let interval = ratio("ci95", "95% CI", |own| own.interval).note(format!(
        "95% CI: the confidence interval of the mean, by Student's t, for groups of at least \
         {FEWEST_FOR_INTERVAL}.{}",
        if has_ranges { " It spans the intervals of both ends of a range." } else { "" }
    ));
    [
        (list.range("optimal", |row| Some(method(row).optimal)))
            .only_where(list.each(|row| method(row).measured > 0)),
        ratio("mean_ratio", "mean", |own| own.mean),
        Column { ends: Some(["low", "high"]), ..interval.format(Format::Interval(places)) },
        list.column("ci95_method", |row| method(row).interval.map(|_| "student_t")),
        ratio("median_ratio", "median", |own| own.median),
        ratio("largest_ratio", "max", |own| own.largest),
        (list.column("worst_instance", |row| method(row).worst.map(str::to_owned)))
            .texts(list.each(|row| method(row).worst.map_or(NOTHING.into(), escape::name)))
            .headed("", "worst instance"),
    ]
}

/// Whether each has the least mean. Means compare only if all are known and cover all instances.
fn are_least(methods: &[MethodSummary]) -> Vec<bool> {
    let whole = |own: &MethodSummary| own.mean.filter(|m| m.known && own.measured == own.instances);
    let means: Option<Vec<_>> = methods.iter().map(|own| Some(whole(own)?.min)).collect();
    let least = means.and_then(|means| means.into_iter().reduce(f64::min));
    methods.iter().map(|own| own.mean.is_some_and(|mean| Some(mean.min) == least)).collect()
}

fn failures(studies: &[Study]) -> String {
    let mut counts = BTreeMap::<_, usize>::new();
    for study in studies {
        let runs = study.rows.iter().flat_map(|row| &row.row.heuristic_runs);
        for run in runs.filter(|run| run.value.is_none()) {
            *counts.entry((study.methods[run.method + 1], &run.status)).or_default() += 1;
        }
    }
    let kinds = counts.iter().map(|((name, status), count)| {
        format!("{}: {count} {}", escape::name(name), status.replace('_', " "))
    });
    format!(
        "failed: runs that gave no feasible schedule ({}). No ratio includes them, so rows with \
         failures cover fewer instances than their neighbours.",
        listed_up_to(12, kinds)
    )
}
