//! The numbers that steer a solve's effort. Any values in their ranges give true bounds.

use std::ops::RangeInclusive;

/// Each line gives a parameter's name, its type, its default and its range.
macro_rules! parameters {
    ($($(#[doc = $help:literal])+ $name:ident: $type:ty = $default:literal in $least:literal..=$most:literal;)*) => {
        /// The numbers that steer a solve's effort, and never its truth. Releases may add and drop some.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Parameters {
            $(pub(in crate::solver) $name: $type,)*
        }

        impl Default for Parameters {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        const TABLE: &[Parameter] = &[$(Parameter {
            name: stringify!($name),
            help: concat!($($help),+).trim_ascii(),
            default: $default as f64,
            range: $least as f64..=$most as f64,
            is_whole: 0.5 as $type == 0 as $type,
            get: |all| all.$name as f64,
            put: |all, value| all.$name = value as $type,
        },)*];
    };
}

parameters! {
    /// A step that promises this share of the gap is taken at once
    sure_promise: f64 = 0.15 in 0.01..=1;
    /// A step that closes less than this share of the gap pays the penalty
    least_gain: f64 = 0.05 in 0..=1;
    /// Such a step is charged this many times its work
    penalty: f64 = 2.0 in 1..=100;
    /// The simple bounds lead the search while the relaxation's gap is this many times theirs
    weak_gap: f64 = 2.0 in 1..=1e9;
    /// The share of the work for local search, where the searches that prove have 1
    local_search_share: f64 = 0.03 in 0.001..=1000;
    /// The share for annealing over routes
    annealing_share: f64 = 0.2 in 0.001..=1000;
    /// The share for setting up a relaxation, beside the brief search
    relaxation_share: f64 = 12.0 in 0.001..=1000;
    /// The share for branch-and-price on the flow over lags
    flow_share: f64 = 4.0 in 0.001..=1000;
    /// The share for finer grids
    grid_share: f64 = 1.0 in 0.001..=1000;
    /// The share for rounds of dual ascent that are not sure
    ascent_share: f64 = 0.3 in 0.001..=1000;
    /// The share for restarts of the dual ascent
    restart_share: f64 = 0.25 in 0.001..=1000;
    /// The share for setting up the prefix knapsacks
    prefix_share: f64 = 2.0 in 0.001..=1000;
    /// The share for dives
    dive_share: f64 = 0.25 in 0.001..=1000;
    /// The most nodes in a layer of the first search of each kind
    first_width: u64 = 8 in 1..=1_000_000;
    /// The same for dives, whose fixing a narrower one would not repay
    first_dive_width: u64 = 32 in 1..=1_000_000;
    /// The same for proofs, which are cut to a width only so that ties cannot swamp them
    first_proof_width: u64 = 32768 in 1..=100_000_000;
    /// Each search is this many times as wide as the last of its kind
    width_growth: u64 = 4 in 2..=64;
    /// A search gives up at this many times the work that it was expected to take
    patience: u64 = 8 in 2..=1000;
    /// A dive's tentative bound lies at least this share of the gap above the root bound
    dive_height: f64 = 0.17 in 0.01..=1;
    /// A proof's tentative bound aims at this many times the work of the last proof
    proof_growth: f64 = 8.0 in 2..=1000;
    /// A proof goes for the cutoff if that is within this many times the work of the last
    last_proof_growth: f64 = 50.0 in 2..=10_000;
    /// The units in the mean trip on the first grid
    first_resolution: f64 = 15.0 in 1..=1000;
    /// From this resolution on, a grid is fine: rounding hardly bends its multipliers
    fine_resolution: f64 = 30.0 in 1..=1000;
    /// The passes that a coarse grid's successor is expected to take
    coarse_grid_passes: f64 = 1.0 in 0.01..=1000;
    /// The passes that a fine grid's successor is expected to take
    fine_grid_passes: f64 = 40.0 in 0.01..=1000;
    /// The first dive comes before a grid whose pass is expected to take more work than this
    dear_grid_work: f64 = 5e7 in 0..=1e12;
    /// The dual ascent has settled once a round promises less than this share of the gap
    least_promise: f64 = 0.005 in 0.0001..=1;
    /// A graph is fixed again once the gap has shrunk to this share
    fixing_gap: f64 = 0.5 in 0.01..=1;
    /// A graph whose pass takes less work than this is fixed only for searches and finer grids
    least_fixed_work: u64 = 2_000_000 in 0..=1e12;
    /// Up to this many jobs, searches find good schedules sooner than local search does
    few_jobs: usize = 12 in 0..=1_000_000;
    /// From this many jobs on, several vehicles get hotter annealing
    large_fleet_jobs: usize = 36 in 0..=1_000_000;
    /// The work for the first dual ascent and network of several vehicles
    first_budget: u64 = 15_000_000 in 1000..=1e12;
    /// Each such budget, and each run of a heuristic, is this many times the last
    budget_growth: u64 = 3 in 2..=100;
}

/// One line of [`Parameters::table`].
#[derive(Debug)]
pub struct Parameter {
    /// As in `--set NAME=VALUE`.
    pub name: &'static str,
    /// What it steers.
    pub help: &'static str,
    /// Its value unless it is set.
    pub default: f64,
    /// The values that it may have.
    pub range: RangeInclusive<f64>,
    /// Whether those are whole numbers.
    pub is_whole: bool,
    get: fn(&Parameters) -> f64,
    put: fn(&mut Parameters, f64),
}

/// Why a parameter cannot be set.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ParameterError {
    /// No parameter has this name.
    #[error("there is no parameter named {0:?}")]
    Unknown(String),
    /// The value is not one that this parameter may have.
    #[error("{} must be a {}number from {} to {}", .0.name, if .0.is_whole { "whole " } else { "" },
        .0.range.start(), .0.range.end())]
    OutOfRange(&'static Parameter),
}

impl Parameters {
    /// Every parameter, with its default and its range.
    pub fn table() -> &'static [Parameter] {
        TABLE
    }

    /// Gives the parameter of this `name` a `value`.
    pub fn set(&mut self, name: &str, value: f64) -> Result<(), ParameterError> {
        let known = TABLE.iter().find(|parameter| parameter.name == name);
        let parameter = known.ok_or_else(|| ParameterError::Unknown(name.to_owned()))?;
        if !parameter.range.contains(&value) || parameter.is_whole && value.fract() != 0.0 {
            return Err(ParameterError::OutOfRange(parameter));
        }
        (parameter.put)(self, value);
        Ok(())
    }

    /// The names and values of those that differ from their defaults, in the table's order.
    pub fn changed(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let changed = TABLE.iter().filter(|parameter| (parameter.get)(self) != parameter.default);
        changed.map(|parameter| (parameter.name, (parameter.get)(self)))
    }
}
