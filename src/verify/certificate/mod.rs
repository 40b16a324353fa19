//! The certificate checker: it proves that no schedule costs less than a bound, by a search of its
//! own. docs/internals/checker.md gives the argument, whose facts the comments here cite by name.
//!
//! It imports only `model` and `system`. The numbers in a certificate decide how long the search
//! takes, and never whether a false bound is accepted.

mod flow;
mod guided;
mod kernel;
mod meter;
mod node;
mod plain;
mod prefixes;
mod problem;
mod search;
mod table;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

pub use self::flow::Branch;
use self::meter::Meter;
pub use self::meter::{Limit, Unproved};
use self::node::Node;
pub use self::prefixes::TimedMultipliers;
use self::problem::Problem;
use self::search::Search;
use self::table::Table;
use crate::model::{Decimal, Instance, Unit};
use crate::system::Stop;

/// A larger instance is checked by the simple bounds at the root alone.
const MAX_SEARCHED_JOBS: usize = 4096;
/// A check may take this many times the nodes that its certificate states, and these few more.
const NODE_FACTOR: u64 = 4;
const SPARE_NODES: u64 = 1_000_000;

/// A lower bound, and hints that make it quick to prove again. All are in the user's units.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    /// No schedule costs less.
    pub bound: Decimal,
    /// λ_j in input order. With none, the search runs on the simple bounds.
    pub multipliers: Vec<Decimal>,
    /// ρ, what the table charges for each batch.
    pub batch_multiplier: Decimal,
    /// u, the table's unit of time.
    pub time_step: Decimal,
    /// The size of the search, partly built batches included.
    pub nodes: u64,
    /// σ_j, which the table pays beside λ_j.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub timed_multipliers: Option<TimedMultipliers>,
    /// A tree for the flow bound.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flow_tree: Vec<Branch>,
}

/// Proves the certificate's bound, within `memory` bytes.
pub fn check_certificate(
    instance: &Instance,
    certificate: &Certificate,
    memory: u64,
    stop: &Stop,
) -> Result<(), Unproved> {
    let nodes = certificate.nodes.saturating_mul(NODE_FACTOR).saturating_add(SPARE_NODES);
    let bound = in_units(certificate.bound, instance.cost_unit(), 0);
    let is_whole = instance.cost_unit().count(certificate.bound).is_some();
    let bound = u128::try_from(bound + u8::from(!is_whole)).unwrap_or(u128::MAX);
    let checker = Checker::new(instance);
    // Where the simple bounds suffice, the table is not built.
    if checker.prove(bound, 0, memory, stop).is_ok() {
        return Ok(());
    }
    checker.with_hints(certificate, memory, stop)?.prove(bound, nodes, memory, stop).map(drop)
}

/// An instance, ready for any number of bounds to be tried.
pub struct Checker {
    problem: Problem,
    table: Option<Table>,
    flow_bound: u128,
}

impl Checker {
    pub fn new(instance: &Instance) -> Self {
        Self { problem: Problem::new(instance), table: None, flow_bound: 0 }
    }

    /// Takes the flow bound and fills the table, as far as the instance and the hints allow.
    pub fn with_hints(self, hints: &Certificate, memory: u64, stop: &Stop) -> Result<Self, Limit> {
        if self.problem.jobs.len() > MAX_SEARCHED_JOBS {
            return Ok(self);
        }
        let meter = || Meter::new(0, memory, stop);
        let flow_bound = flow::bound(&self.problem, &hints.flow_tree, &mut meter())?;
        Ok(Self { table: Table::new(&self.problem, hints, &mut meter())?, flow_bound, ..self })
    }

    /// Proves that no schedule costs less than `bound`, in the instance's unit of cost, with at most
    /// this many `nodes`. Returns how many it took.
    pub fn prove(
        &self,
        bound: u128,
        nodes: u64,
        memory: u64,
        stop: &Stop,
    ) -> Result<u64, Unproved> {
        let problem = &self.problem;
        let root = Node::root(problem);
        let mut search = Search::new(problem, bound, Meter::new(nodes, memory, stop));
        if bound <= self.flow_bound || !search.passes_simple_bounds(&root) {
            return Ok(0);
        } else if problem.jobs.len() > MAX_SEARCHED_JOBS {
            return Err(Limit::Jobs.into());
        }
        match &self.table {
            Some(table) => guided::run(&mut search, table, root)?,
            None => plain::run(&mut search, root)?,
        }
        Ok(search.meter.nodes())
    }
}

/// `number`/`unit` · 2^`bits`, rounded down.
fn in_units(number: Decimal, unit: Unit, bits: u32) -> BigUint {
    let places = number.places();
    let digits = BigUint::from(Unit { places }.count(number).unwrap_or_default());
    let ten = BigUint::from(10u8);
    (digits << bits) * ten.pow(unit.places) / ten.pow(places)
}
