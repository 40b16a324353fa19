//! The lower bounds side by side, in percent below the optimum.

use super::{Listing, RANGE_NOTE, Tabulated, note_if};
use crate::report::bounds::{BoundSummary, bound_label};
use crate::report::group::Grouping;
use crate::report::input::Code;
use crate::report::measure::Study;
use crate::report::number::{self, NOTHING};

pub fn bound_table(study: &Study, grouping: &Grouping) -> Tabulated {
    let bounds = &study.dataset.lower_bounds;
    let listing = Listing::new(grouping, &["bound"], |members| {
        let (rows, each) = (study.select(members), bounds.iter().enumerate());
        each.map(|(at, bound)| (vec![&*bound.name], BoundSummary::new(&rows, at))).collect()
    });
    let (percent, unit) =
        (listing.percent(|row| row.gaps.mean()), listing.time_unit(|row| row.seconds));
    let part = |index| listing.every(bounds.len(), index);
    let mut columns = Vec::new();
    for (index, bound) in bounds.iter().enumerate() {
        let (own, name) = (part(index), bound_label(&bound.name));
        let tight = |row: &&BoundSummary| match row.gaps.len() {
            0 => NOTHING.into(),
            _ => number::count(row.tight.0, row.tight.1),
        };
        columns.extend([
            own.column(&name, "mean", |row| percent.show(row.gaps.mean())),
            own.column(&name, "max", |row| percent.show(row.gaps.largest())),
            own.column(&name, "tight", tight),
            own.nonzero(&name, "n/a", |row| row.not_applicable),
            own.nonzero(&name, "failed", |row| row.failed),
            own.nonzero(&name, "stopped", |row| row.cut_short),
            own.nonzero(&name, "false", |row| row.refuted),
            own.nonzero(&name, "missing", |row| row.missing),
            own.column(&name, unit.symbol(), |row| unit.show(row.seconds)),
        ]);
    }
    let legend = format!(
        "mean, max: the gap (optimum − bound)/optimum, in percent. tight: instances where the bound \
         rounds up to the optimum. {}: the mean wall time.",
        unit.symbol()
    );
    let left_out = |applies: fn(&BoundSummary) -> bool, what: &str| {
        note_if(listing.any(applies), &format!("{what} No gap includes them."))
    };
    let notes = [
        Some(legend),
        note_if(
            bounds.iter().any(|bound| bound.code != Code::BuiltIn),
            "A bound that is not built in is a claim, checked only against the known schedules.",
        ),
        note_if(
            bounds.iter().any(|bound| bound.code.is_program()),
            "A program's time includes its start-up.",
        ),
        left_out(|row| row.not_applicable > 0, "n/a: instances that the bound does not cover."),
        left_out(|row| row.failed > 0, "failed: runs that gave no bound."),
        note_if(
            listing.any(|row| row.cut_short > 0),
            "stopped: runs that reached their time limit, and count with their best bound until then.",
        ),
        left_out(|row| row.refuted > 0, "false: bounds that a known schedule beats."),
        left_out(
            |row| row.missing > 0,
            "missing: instances where the bound or the solver has not run.",
        ),
        note_if(listing.any(|row| row.gaps.mean().is_some_and(|gap| !gap.known)), RANGE_NOTE),
    ];
    let csv = listing.csv(|sheet| {
        sheet
            .column("instances", |line| line.summary.instances)
            .column("with_gap", |line| line.summary.gaps.len())
            .column("not_applicable", |line| line.summary.not_applicable)
            .column("failed", |line| line.summary.failed)
            .column("refuted", |line| line.summary.refuted)
            .column("missing", |line| line.summary.missing)
            .column("tight_min", |line| line.summary.tight.0)
            .column("tight_max", |line| line.summary.tight.1)
            .range("mean_gap", |line| line.summary.gaps.mean())
            .range("largest_gap", |line| line.summary.gaps.largest())
            .column("mean_seconds", |line| line.summary.seconds)
            .column("stopped", |line| line.summary.cut_short)
    });
    (part(0).table("bounds", "Lower bounds, in percent below the optimum", columns, notes), csv)
}
