//! The exact methods: the solver above its rivals, and the solvers of compared studies.

use super::column::Column;
use super::listing::Listing;
use super::table::Table;
use crate::report::escape;
use crate::report::exact::EffortSummary;
use crate::report::measure::bound_label;
use crate::report::number::{Format, RATIO, telling_apart};
use crate::report::stats::{MeanAndMax, Range};
use crate::report::subject::Subject;
use crate::report::text::{LAZY_BOUNDS, Setup, root_sources};

type Efforts<'a> = Listing<'a, EffortSummary<'a>>;

const CERTIFIED: &str = "certified: optima whose certificate a separate checker accepted.";
const FAILED: &str =
    "failed: runs that gave no feasible schedule. They count in the times, and in no gap.";
const REFUTED: &str = "false bound: runs whose bound a known schedule beats. It then counts as 0.";
const TIMES: &str = "mean, max: the time of a run. Means are arithmetic, and a run that a limit \
    stopped counts with the time that it took.";
const ROOT_GAP: &str = "root: the mean gap (optimum − root bound)/optimum.";
const FINAL_GAP: &str = "final: the mean gap (cost − lower bound)/cost at the end of a run.";
const RIVALS: &str = "A rival's proofs, nodes and gap are its own claims, checked only against the \
    known schedules. Its wall time is its own figure, if it gives one and was not stopped.";
const RATIO_AND_GAP: &str = "ratio: Algorithm 1's cost over the optimum, as far as that study \
    knows it. gap: (cost − lower bound)/cost.";
const SPEEDUP: &str = "speed-up: the first study's time over this one's, where both have a proof.";

fn efforts<'a>(subject: &'a Subject) -> Efforts<'a> {
    Listing::new(&subject.grouping, |members| {
        subject.exact.iter().map(|method| EffortSummary::new(method, members))
    })
}

pub fn solver(subject: &Subject) -> Option<Table> {
    let (list, has_rivals) = (efforts(subject), subject.exact.len() > 1);
    let label = has_rivals.then(|| list.label("method", |row| row.name, |name| name));
    let ours = &list.totals()[0];
    let sources = ours.root_sources.keys().filter(|_| ours.root_sources.len() > 1);
    let sources = sources.map(|&source| {
        let count = |row: &EffortSummary| row.root_sources.get(source).copied().unwrap_or(0);
        (list.column(&format!("root_bound_from_{source}"), count))
            .only_where(list.each(|row| !row.is_rival))
            .headed("root bound from", &escape::name(bound_label(source)))
    });
    let title = match has_rivals {
        true => "The solver and its rivals",
        false => "The solver's proofs, times and gaps",
    };
    let has_rivals_cpu = list.any(|row| row.is_rival && row.cpu.is_some());
    let table = (list.table(title, label.into_iter().chain(columns(&list)).chain(sources)))
        .note_if(ours.wall.is_some(), format!("{LAZY_BOUNDS} {}", root_sources(ours)))
        .note_if(has_rivals, RIVALS)
        .note_if(has_rivals_cpu, "Its CPU time includes its start-up.");
    Some(table)
}

pub fn variants(subject: &Subject) -> Option<Table> {
    let list = efforts(subject);
    let columns =
        [list.label("study", |row| row.name, |name| name)].into_iter().chain(columns(&list));
    let mut table = list.table("The solver's variants side by side", columns).side_by_side();
    table.notes.push(format!("Times are wall times, and nodes are means. {LAZY_BOUNDS}"));
    for (study, all) in subject.studies.iter().zip(list.totals()).filter(|one| one.1.wall.is_some())
    {
        let (name, search) = (escape::name(all.name), Setup::of(study).searches());
        table.notes.push(format!("{name}: the search could use {search}. {}", root_sources(all)));
    }
    Some(table)
}

pub fn studies(subject: &Subject) -> Option<Table> {
    let list = Listing::new(&subject.grouping, |members| {
        subject.exact.iter().map(|variant| {
            let ratios = variant.study.select(members).filter_map(|row| row.ratio());
            let speedup = variant.speedup_over(&subject.exact[0], members);
            (EffortSummary::new(variant, members), MeanAndMax::from_iter(ratios).mean, speedup)
        })
    });
    let columns = [
        list.label("study", |(own, ..)| own.name, |name| name),
        list.instances(|(own, ..)| own.instances),
        list.column("proved", |(own, ..)| own.proved).headed("", "proved"),
        list.rare("certified", "certified", |(own, ..)| own.certified),
        list.missing(|(own, ..)| own.missing),
        (list.range("mean_ratio", |&(_, ratio, _)| ratio).format(RATIO).headed("mean", "ratio"))
            .note(RATIO_AND_GAP),
        (list.column("mean_gap", |(own, ..)| own.final_gap).format(Format::Percent(2)))
            .headed("mean", "gap (%)"),
        list.column("mean_nodes", |(own, ..)| own.nodes).headed("mean", "nodes"),
        list.sgm_time("the solver's", |(own, ..)| own.sgm_seconds),
        (list.column("speedup", |&(.., speedup)| speedup).format(Format::Fixed(2)))
            .headed("", "speed-up")
            .note(SPEEDUP),
    ];
    Some(list.table("The studies on their common instances", columns))
}

fn columns(list: &Efforts) -> Vec<Column> {
    let (time, unit) = list.time_format(|row| Some(row.wall?.largest));
    let gaps = list.totals().iter().flat_map(|row| [row.root_gap, row.final_gap.map(Range::from)]);
    let percent = Format::Percent(telling_apart(gaps).min(3));
    let [wall, cpu] = ["wall", "CPU"].map(|kind| format!("{kind} time ({unit})"));
    let seconds = |key, over, heading, value: fn(&EffortSummary) -> Option<f64>| {
        list.column(key, value).format(time).headed(over, heading)
    };
    let sources = |row: &EffortSummary| {
        let each = row.root_sources.iter().map(|(source, count)| format!("{source}:{count}"));
        each.collect::<Vec<_>>().join(" ")
    };
    let has_unproved = list.any(|row| row.proved < row.instances);
    vec![
        list.instances(|row| row.instances),
        list.column("proved", |row| row.proved).always("proved"),
        (list.rare("certified", "certified", |row| row.certified).beside("").note(CERTIFIED))
            .only_where(list.each(|row| !row.is_rival)),
        list.missing(|row| row.missing),
        list.rare("failed_runs", "failed", |row| row.failed).note(FAILED),
        list.rare("refuted_runs", "", |row| row.refuted).headed("false", "bound").note(REFUTED),
        seconds("mean_seconds", &wall, "mean", |row| Some(row.wall?.mean))
            .beside(&format!("mean ({unit})"))
            .note(TIMES),
        seconds("largest_seconds", &wall, "max", |row| Some(row.wall?.largest))
            .beside(&format!("max ({unit})")),
        seconds("mean_cpu_seconds", &cpu, "mean", |row| Some(row.cpu?.mean)),
        seconds("largest_cpu_seconds", &cpu, "max", |row| Some(row.cpu?.largest)),
        list.column("mean_nodes", |row| row.nodes).headed("mean", "nodes").beside("nodes"),
        (list.range("mean_root_gap", |row| row.root_gap).format(percent).headed("gap (%)", "root"))
            .beside("root %")
            .note(ROOT_GAP),
        (list.column("mean_final_gap", |row| row.final_gap).format(percent))
            .headed("gap (%)", "final")
            .beside(if has_unproved { "final %" } else { "" })
            .note(FINAL_GAP),
        list.column("root_bound_from", sources),
    ]
}
