//! The tables. Each is described once, as a [`Table`], and every format is written from that.

mod bounds;
mod column;
mod factors;
mod heuristics;
mod listing;
mod pairs;
mod ratios;
mod solver;
mod table;

use super::subject::Subject;
use table::Table;

/// A table that a report can have.
pub struct Kind {
    /// It names its LaTeX file, its label and its anchor on the page.
    pub name: &'static str,
    pub csv: &'static str,
    /// `None` if the subject has nothing for it.
    pub make: fn(&Subject) -> Option<Table>,
}

pub const OF_STUDY: &[Kind] = &[
    Kind { name: "ratios", csv: "summary.csv", make: ratios::ratios },
    Kind { name: "solver", csv: "summary-solver.csv", make: solver::solver },
    Kind { name: "heuristics", csv: "summary-heuristics.csv", make: heuristics::side_by_side },
    Kind { name: "spread", csv: "summary-spread.csv", make: heuristics::spread },
    Kind { name: "pairs", csv: "summary-pairs.csv", make: pairs::pairs },
    Kind { name: "bounds", csv: "summary-bounds.csv", make: bounds::bounds },
    Kind { name: "factors", csv: "summary-factors.csv", make: factors::factors },
];

pub const OF_COMPARISON: &[Kind] = &[
    Kind { name: "studies", csv: "comparison.csv", make: solver::studies },
    Kind { name: "variants", csv: "comparison-solver.csv", make: solver::variants },
    Kind { name: "heuristics", csv: "comparison-heuristics.csv", make: heuristics::compared },
];
