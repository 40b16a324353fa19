//! The main effects: each factor by itself, pooled over all the others.

use super::{Listing, MISSING_NOTE, RANGE_NOTE, Tabulated, note_if};
use crate::report::escape;
use crate::report::exact::{EffortSummary, ExactMethod};
use crate::report::group::{Factor, Grouping, Level};
use crate::report::measure::{Study, method_label};
use crate::report::number::{Percent, listed};
use crate::report::render::Sheet;
use crate::report::stats::{Range, Sample};

/// A factor with more values is left to the other tables.
const MOST_LEVELS: usize = 12;

struct Effect<'a> {
    solver: EffortSummary<'a>,
    /// For each method, the mean share of its cost above the optimum.
    excess: Vec<Option<Range>>,
    /// Whether some method has no cost on an instance that the solver ran.
    is_partial: bool,
}

impl<'a> Effect<'a> {
    fn new(solver: &ExactMethod<'a>, members: &[usize]) -> Self {
        let rows = solver.study.select(members);
        let ratios = |method: usize| -> Sample {
            rows.iter().filter_map(|row| row.outcomes[method].ratio).collect()
        };
        let samples: Vec<_> = (0..solver.study.methods.len()).map(ratios).collect();
        Self {
            solver: EffortSummary::new(solver, members),
            excess: samples.iter().map(|sample| sample.mean().map(Range::excess)).collect(),
            is_partial: samples.iter().any(|sample| sample.len() < samples[0].len()),
        }
    }
}

/// `None` unless the design has several factors.
pub fn factor_table(study: &Study, grouping: &Grouping) -> Option<Tabulated> {
    let (solver, whole) = (ExactMethod::of_study(study)[0], Grouping::whole(0));
    let factors = grouping.design.iter().filter(|factor| factor.levels.len() <= MOST_LEVELS);
    let factors: Vec<_> = factors.map(|factor| (factor, factor.key.heading())).collect();
    if factors.len() < 2 {
        return None;
    }
    let values: Vec<Vec<_>> = factors
        .iter()
        .map(|(factor, _)| factor.levels.iter().map(|l| l.shown()).collect())
        .collect();
    let listing = Listing::new(&whole, &["factor", "value"], |_| {
        let lines = factors.iter().zip(&values).flat_map(|((factor, name), values)| {
            let levels = values.iter().zip(factor.members());
            levels.map(|(value, rows)| (vec![name.as_str(), value], Effect::new(&solver, &rows)))
        });
        lines.collect()
    });
    let percent = Percent::telling_apart(Effect::new(&solver, &study.all()).excess);
    let solver_columns = [
        listing.counts("", "instances", |row| row.solver.instances),
        listing.counts("", "proved", |row| row.solver.proved),
        listing.nonzero("", "missing", |row| row.solver.missing),
        listing.times(|row| Some(row.solver.wall?.mean)),
    ];
    let methods = study.methods.iter().enumerate().map(|(method, name)| {
        let name = escape::name(method_label(name));
        listing.column("% above optimum", &name, |row| percent.show(row.excess[method]))
    });
    let names: Vec<_> = grouping.design.iter().map(|factor| factor.key.noun()).collect();
    let legend = format!(
        "The factors are {}. A row fixes one of them, and pools the others. The solver's wall time \
         and the percentages are arithmetic means.",
        listed(&names, usize::MAX)
    );
    let notes = [
        Some(legend),
        note_if(
            listing.any(|row| row.is_partial),
            "A heuristic's mean leaves out the instances where it failed or has not run.",
        ),
        note_if(listing.any(|row| row.excess.iter().flatten().any(|mean| !mean.known)), RANGE_NOTE),
        note_if(listing.any(|row| row.solver.missing > 0), MISSING_NOTE),
    ];
    let columns = solver_columns.into_iter().chain(methods);
    let levels =
        factors.iter().flat_map(|&(factor, _)| factor.levels.iter().map(move |l| (factor, l)));
    let csv = sheet(study).bytes(levels.zip(listing.summaries()));
    Some((listing.table("factors", "The effect of each factor", columns, notes), csv))
}

fn sheet<'a>(study: &Study) -> Sheet<'a, ((&'a Factor, &'a Level), &'a Effect<'a>)> {
    let sheet = Sheet::<((&Factor, &Level), &Effect)>::new()
        .column("factor", |((factor, _), _)| factor.key.name())
        .column("value", |((_, level), _)| level.text.as_str())
        .column("instances", |(_, effect)| effect.solver.instances)
        .column("proved", |(_, effect)| effect.solver.proved)
        .column("missing", |(_, effect)| effect.solver.missing)
        .column("mean_seconds", |(_, effect)| Some(effect.solver.wall?.mean));
    study.methods.iter().enumerate().fold(sheet, |sheet, (method, name)| {
        let name = format!("mean_excess_{}", escape::spreadsheet(name));
        sheet.range(&name, move |(_, effect)| effect.excess[method])
    })
}
