//! The main effects: each factor by itself, pooled over all the others.

use super::listing::Listing;
use super::table::Table;
use crate::report::escape;
use crate::report::exact::EffortSummary;
use crate::report::group::{Factor, Level};
use crate::report::measure::{Study, method_label};
use crate::report::number::{Format, telling_apart};
use crate::report::stats::MeanAndMax;
use crate::report::subject::Subject;
use crate::report::words::listed;

/// A factor with more values is left to the other tables.
const MOST_LEVELS: usize = 12;
const PARTIAL: &str = "A heuristic's mean leaves out the instances where it failed or has not run.";

struct Effect<'a> {
    factor: &'a Factor,
    key: String,
    level: &'a Level,
    solver: EffortSummary<'a>,
    /// One for each method.
    ratios: Vec<MeanAndMax>,
}

fn ratios(study: &Study, members: &[usize]) -> Vec<MeanAndMax> {
    let of =
        |method: usize| study.select(members).filter_map(move |row| row.outcomes[method].ratio);
    (0..study.methods.len()).map(|method| of(method).collect()).collect()
}

/// `None` unless the design has several factors.
pub fn factors(subject: &Subject) -> Option<Table> {
    let (study, design) = (subject.study(), &subject.grouping.design);
    let factors = design.iter().filter(|factor| factor.levels.len() <= MOST_LEVELS);
    factors.clone().nth(1)?;
    let effects = factors.flat_map(|factor| {
        factor.levels.iter().zip(factor.members()).map(move |(level, members)| Effect {
            factor,
            key: factor.key.name(),
            level,
            solver: EffortSummary::new(&subject.exact[0], &members),
            ratios: ratios(study, &members),
        })
    });
    let list = Listing { grouping: None, lines: effects.collect() };
    let columns = [
        (list.label("factor", |row| &row.key, |key| key))
            .texts(list.each(|row| row.factor.key.heading())),
        list.label("value", |row| &row.level.text, |text| text)
            .texts(list.each(|row| row.level.shown())),
        list.instances(|row| row.solver.instances),
        list.column("proved", |row| row.solver.proved).headed("", "proved"),
        list.missing(|row| row.solver.missing),
        list.time("mean_seconds", |row| Some(row.solver.wall?.mean)),
    ];
    let excess = |ratios: &MeanAndMax| Some(ratios.mean?.excess());
    let percent = Format::Percent(telling_apart(ratios(study, &study.all()).iter().map(excess)));
    let methods = study.methods.iter().enumerate().map(|(method, name)| {
        let key = format!("mean_excess_{}", escape::spreadsheet(name));
        let column = list.range(&key, |row| excess(&row.ratios[method])).format(percent);
        column.headed("% above optimum", &escape::name(method_label(name)))
    });
    let legend = format!(
        "The factors are {}. A row fixes one of them, and pools the others. The solver's wall time \
         and the percentages are arithmetic means.",
        listed(design.iter().map(|factor| factor.key.noun()))
    );
    let is_partial = list.any(|row| row.ratios.iter().any(|own| own.count < row.ratios[0].count));
    let table = list.table("The effect of each factor", columns.into_iter().chain(methods));
    Some(table.note_if(true, legend).note_if(is_partial, PARTIAL))
}
