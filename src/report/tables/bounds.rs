//! The lower bounds side by side, in percent below the optimum.

use super::listing::Listing;
use super::table::Table;
use crate::report::input::Code;
use crate::report::measure::bound_label;
use crate::report::number::Format;
use crate::report::subject::Subject;
use crate::report::summary::BoundSummary;

const GAP: &str = "mean, max: the gap (optimum − bound)/optimum, in percent. tight: instances \
    where the bound rounds up to the optimum.";
const STOPPED: &str =
    "stopped: runs that reached their time limit, and count with their best bound until then.";
const CLAIM: &str =
    "A bound that is not built in is a claim, checked only against the known schedules.";

pub fn bounds(subject: &Subject) -> Option<Table> {
    let study = Some(subject.study()).filter(|study| !study.dataset.lower_bounds.is_empty())?;
    let codes = || study.dataset.lower_bounds.iter().map(|bound| &bound.code);
    let list = Listing::new(&subject.grouping, |members| BoundSummary::of_each(study, members));
    let percent = Format::Percent(list.places(|row| row.gap.mean));
    let (time, unit) = list.time_format(|row| row.mean_seconds);
    let start_up = if codes().any(Code::is_program) { ", with a program's start-up" } else { "" };
    let left_out = |key, heading, count: fn(&BoundSummary) -> usize, what| {
        list.rare(key, heading, count).note(format!("{heading}: {what}. No gap includes them."))
    };
    let not_covered = "instances that the bound does not cover";
    let not_run = "instances where the bound or the solver has not run";
    let columns = [
        list.label("bound", |row| row.name, bound_label),
        list.column("instances", |row| row.instances),
        list.column("with_gap", |row| row.gap.count),
        list.range("mean_gap", |row| row.gap.mean).format(percent).beside("mean").note(GAP),
        list.range("largest_gap", |row| row.gap.max).format(percent).beside("max"),
        (list.range("tight", |row| Some(row.tight)).beside("tight"))
            .only_where(list.each(|row| row.gap.count > 0)),
        left_out("not_applicable", "n/a", |row| row.not_applicable, not_covered),
        left_out("failed", "failed", |row| row.failed, "runs that gave no bound"),
        list.rare("stopped", "stopped", |row| row.cut_short).note(STOPPED),
        left_out("refuted", "false", |row| row.refuted, "bounds that a known schedule beats"),
        left_out("missing", "missing", |row| row.missing, not_run),
        (list.column("mean_seconds", |row| row.mean_seconds).format(time).beside(unit))
            .note(format!("{unit}: the mean wall time{start_up}.")),
    ];
    let table = list.table("Lower bounds, in percent below the optimum", columns).side_by_side();
    Some(table.note_if(codes().any(|code| *code != Code::BuiltIn), CLAIM))
}
