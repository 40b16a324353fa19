//! Results for people to read: a heading, a few labelled lines and the schedule.

use std::fmt::Display;
use std::io::{self, Write};

use comfy_table::{CellAlignment, Table, presets};

use super::output::printable;
use crate::formats::{Exact, Fraction, Record, Rounding, ratio_range};
use crate::model::{BatchCost, Decimal, Instance, Schedule};
use crate::report::counted;
use crate::solver::Status;

/// Decimal places of a ratio.
pub const PLACES: usize = 4;
/// Longer lists are cut, because nobody reads them in a terminal.
const MOST_ROWS: usize = 100;
const MOST_IDS: usize = 200;

/// The instance's name and parameters.
pub fn heading(out: &mut impl Write, instance: &Instance) -> io::Result<()> {
    let time = |count| instance.time_unit().decimal(count);
    write!(
        out,
        "{}: {}, capacity {}, batch time {}, return time {}",
        printable(instance.name()),
        counted(instance.jobs().len(), "job"),
        instance.capacity(),
        time(instance.batch_time()),
        time(instance.return_time()),
    )?;
    if instance.vehicles() > 1 {
        write!(out, ", {} vehicles", instance.vehicles())?;
    }
    match instance.batch_cost() {
        _ if !instance.has_batch_cost() => {}
        BatchCost::Linear(rate) => {
            write!(out, ", batch cost {}", instance.cost_unit().decimal(*rate))?;
        }
        BatchCost::Table(_) => write!(out, ", batch costs from a list")?,
    }
    if let Some(rounding) = instance.rounding() {
        write!(out, "\n{rounding}")?;
    }
    writeln!(out, "\n")
}

/// One labelled value, and a remark on it.
pub fn line(
    out: &mut impl Write,
    label: &str,
    value: impl Display,
    remark: impl Display,
) -> io::Result<()> {
    let text = format!("  {label:<12} {:<15} {remark}", value.to_string());
    writeln!(out, "{}", printable(text.trim_end()))
}

/// What the search found and proved, and Algorithm 1 beside it.
pub fn search(out: &mut impl Write, instance: &Instance, record: &Record) -> io::Result<()> {
    let effort = format!("{:.3} s, {}", record.seconds, counted(record.nodes as usize, "node"));
    if record.status == Status::Optimal {
        line(out, "optimum", record.cost, format_args!("proved in {effort}"))?;
    } else {
        let reason = match record.status {
            Status::GapReached => "the gap was reached",
            Status::TimeLimit => "time ran out",
            Status::MemoryLimit => "memory ran out",
            _ => "interrupted",
        };
        line(out, "best cost", record.cost, format_args!("not proved: {reason} after {effort}"))?;
        line(out, "lower bound", record.lower_bound, format_args!("gap {}", gap(record)))?;
    }
    certificate(out, record)?;
    let Exact { ratio_min, ratio_max, .. } = &record.exact;
    algorithm1(out, instance, record.algorithm1, record.has_ties)?;
    let ratio = ratio_range(ratio_min.as_ref(), ratio_max.as_ref(), PLACES);
    line(out, "ratio", ratio, "Algorithm 1 over the optimum")
}

/// Nothing, unless a certificate was asked for.
fn certificate(out: &mut impl Write, record: &Record) -> io::Result<()> {
    let Some(seconds) = record.certificate_seconds else { return Ok(()) };
    let made = format!("made and checked in {seconds:.3} s");
    match record.certified_bound {
        Some(_) if record.is_certified() => line(out, "certificate", "accepted", made),
        Some(bound) => line(out, "certified", bound, format_args!("a smaller bound, {made}")),
        None => line(out, "certificate", "none", format_args!("after {seconds:.3} s")),
    }?;
    record.certificate_note.iter().try_for_each(|note| line(out, "", note, ""))
}

/// Rounded up, so that an open gap never shows as none.
fn gap(record: &Record) -> String {
    let proved = Fraction::ratio(record.lower_bound, record.cost).unwrap_or(1.into());
    let percent = (Fraction::from(1).0 - proved.0) * Fraction::from(100).0;
    format!("{}%", Fraction(percent).fixed(3, Rounding::Up))
}

pub fn algorithm1(
    out: &mut impl Write,
    instance: &Instance,
    cost: Decimal,
    has_ties: bool,
) -> io::Result<()> {
    let remarks = [
        (instance.vehicles() > 1).then_some("our extension: each job on the first free vehicle"),
        has_ties.then_some("order (13) has ties: see --ties"),
    ];
    line(out, "Algorithm 1", cost, remarks.into_iter().flatten().collect::<Vec<_>>().join("; "))
}

/// Lemma 2 and Theorem 2, or why they do not apply.
pub fn paper(out: &mut impl Write, instance: &Instance, exact: &Exact) -> io::Result<()> {
    let exception = match (instance.vehicles(), instance.capacity()) {
        (2.., _) => "the paper has one vehicle",
        (_, 1) => "the paper needs a capacity of at least 2",
        _ => "none is known with a batch cost",
    };
    match &exact.lemma2 {
        Some(bound) => line(out, "Lemma 2", short(bound, Rounding::Down), "a lower bound")?,
        None => line(out, "Lemma 2", "none", exception)?,
    }
    let Some(guarantee) = &exact.guarantee else {
        return line(out, "guarantee", "none", exception);
    };
    let [alpha, beta] = [&exact.alpha, &exact.beta].map(|time| short(time, Rounding::Nearest));
    let remark = format_args!("3β/(α + β), with α = {alpha} and β = {beta}");
    line(out, "guarantee", guarantee.fixed(PLACES, Rounding::Nearest), remark)
}

/// Without trailing zeros.
fn short(number: &Fraction, rounding: Rounding) -> String {
    number.fixed(PLACES, rounding).trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// The routes and the batches of a checked schedule.
pub fn schedule(out: &mut impl Write, instance: &Instance, schedule: &Schedule) -> io::Result<()> {
    let ids = |jobs: &[usize]| {
        let shown = jobs.iter().take(MOST_IDS).map(|&job| printable(&instance.jobs()[job].id));
        let cut = (jobs.len() > MOST_IDS).then(|| "…".into());
        shown.chain(cut).collect::<Vec<_>>().join(", ")
    };
    writeln!(out)?;
    for (route, vehicle) in schedule.routes.iter().zip(1..).take(MOST_ROWS) {
        let label =
            if instance.vehicles() > 1 { format!("vehicle {vehicle}") } else { "vehicle".into() };
        line(out, &label, ids(route), "")?;
    }
    let time = |count| instance.time_unit().decimal(count).to_string();
    let rows = schedule.batches.iter().zip(1..).take(MOST_ROWS).map(|(batch, number)| {
        let end = batch.start + instance.batch_time();
        [format!("{number}"), time(batch.start), time(end), ids(&batch.jobs)]
    });
    table(out, &["batch", "start", "end", "jobs"], 3, rows)?;
    if instance.jobs().len() > MOST_IDS
        || schedule.batches.len().max(schedule.routes.len()) > MOST_ROWS
    {
        writeln!(out, "  … --json prints the whole schedule")?;
    }
    Ok(())
}

/// A table after an empty line. Its first `numeric` columns are set to the right.
pub fn table<const N: usize>(
    out: &mut impl Write,
    header: &[&str; N],
    numeric: usize,
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<()> {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header).add_rows(rows);
    for column in table.column_iter_mut().take(numeric) {
        column.set_cell_alignment(CellAlignment::Right);
    }
    writeln!(out)?;
    table.lines().try_for_each(|row| writeln!(out, " {}", row.trim_end()))
}
