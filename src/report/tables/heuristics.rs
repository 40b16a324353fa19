//! The heuristics side by side, in percent above the optimum.

use super::spread::run_notes;
use super::{Listing, note_if, optimal_cell};
use crate::report::escape;
use crate::report::group::Grouping;
use crate::report::measure::{Study, method_label};
use crate::report::render::{Column, Table};
use crate::report::summary::MethodSummary;

/// `listing` has a line for each group and method of `study`.
pub(super) fn heuristic_table(study: &Study, listing: &Listing<MethodSummary>) -> Table {
    let (count, percent) = (study.methods.len(), listing.percent(MethodSummary::mean_excess));
    let unit = listing.time_unit(|row| row.mean_seconds);
    let groups = || listing.lines.chunks(count).map(|lines| lines.iter().map(|line| &line.summary));
    let least: Vec<_> = groups().map(|methods| least_mean(methods.collect())).collect();
    let mut columns = Vec::new();
    for (index, name) in study.methods.iter().enumerate() {
        let (own, name) = (listing.every(count, index), escape::name(method_label(name)));
        let is_least = own
            .summaries()
            .zip(&least)
            .map(|(row, least)| least.is_some() && row.mean.map(|mean| mean.min) == *least);
        let means = own.column(&name, "mean", |row| percent.show(row.mean_excess()));
        columns.extend([
            means.map(|column| Column { is_bold: is_least.collect(), ..column }),
            own.column(&name, "max", |row| percent.show(row.largest_excess())),
            own.column(&name, "opt.", |row| optimal_cell(row)),
            own.nonzero(&name, "failed", |row| row.failed_runs),
            own.nonzero(&name, "stopped", |row| row.cut_short),
            own.nonzero(&name, "missing", |row| row.missing_runs),
            own.column(&name, unit.symbol(), |row| unit.show(row.mean_seconds)),
        ]);
    }
    let has_programs = study.dataset.heuristics.iter().any(|heuristic| heuristic.code.is_program());
    let start_up = if has_programs { ", with a program's start-up" } else { "" };
    let times = format!("{}: the mean wall time{start_up}.", unit.symbol());
    let notes = [
        note_if(
            true,
            "mean, max: the excess (cost − optimum)/optimum, in percent. opt.: instances where the \
             method is optimal.",
        ),
        note_if(listing.any(|row| row.mean_seconds.is_some()), &times),
    ];
    let notes = notes.into_iter().chain(run_notes(std::slice::from_ref(study), listing));
    let first = listing.every(count, 0);
    let columns = [first.counts("", "instances", |row| row.instances)].into_iter().chain(columns);
    first.table("heuristics", "Heuristics, in percent above the optimum", columns, notes)
}

/// `None` unless all the means are known and cover all instances, and so can be compared.
fn least_mean(methods: Vec<&MethodSummary>) -> Option<f64> {
    let means = methods
        .iter()
        .map(|method| method.mean.filter(|mean| mean.known && method.measured == method.instances));
    means.map(|mean| Some(mean?.min)).collect::<Option<Vec<_>>>()?.into_iter().reduce(f64::min)
}

/// The heuristics' tables of one study: side by side if it has any, and each one's spread.
pub fn method_tables(study: &Study, grouping: &Grouping) -> (Option<Table>, super::Tabulated) {
    let studies = std::slice::from_ref(study);
    let listing = super::spread::method_listing(studies, grouping);
    let side_by_side = study.has_heuristics().then(|| heuristic_table(study, &listing));
    (side_by_side, super::spread::tabulate(studies, &listing))
}
