//! One node of the tree, and its column generation.

use std::collections::BTreeSet;

use super::knapsack::Knapsack;
use super::master::{Column, Master, TOLERANCE};
use super::model::{Batches, Count, Limit, Model};
use super::multipliers::{Duals, Multipliers, Row, real};
use super::walks::{Label, Walks};
use crate::system::{Stop, StopReason};

/// The most first batches, blocks and tails that a round adds.
const NEW_WALKS: [usize; 3] = [3, 20, 6];
/// The radius begins at this share of a typical batch's cost, and grows while no columns keep the rows.
const FIRST_RADIUS: f64 = 0.1;
const RADIUS_GROWTH: f64 = 4.0;
/// A node that has not settled in so many rounds is going in circles.
pub const MOST_ROUNDS: usize = 1000;

#[derive(Clone)]
pub struct Node {
    pub leaf: Leaf,
    pub master: Master,
    /// Whether its linear program is solved, as far as the bound can tell.
    pub is_settled: bool,
    /// How far one round may move a dual.
    radius: f64,
    rounds: usize,
}

/// No schedule within the band and the `limits` costs less than the `bound`, by these multipliers.
#[derive(Clone)]
pub struct Leaf {
    pub limits: Vec<Limit>,
    pub bound: u128,
    pub multipliers: Multipliers,
}

impl Node {
    /// The first columns are these `batches` of trips, and their walks.
    pub fn root(model: &Model, batches: Batches) -> Self {
        let steps = model.steps(batches.iter().map(|batch| batch.iter().sum()));
        let per_unit = steps.iter().map(|&step| model.cost(step) as f64).sum::<f64>()
            / model.trips.iter().sum::<usize>() as f64;
        let duals =
            model.kinds().map(|(trip, _)| (Row::Kind(trip), per_unit * trip as f64)).collect();
        let walks =
            steps.chunk_by(|_, next| next.after > 1).map(|walk| Column::Walk(walk.to_vec()));
        let columns =
            walks.chain(batches.into_iter().map(Column::Batch)).map(|column| (column, 0.0));
        let multipliers = Multipliers::new(model, &[], &Duals::new());
        Self {
            leaf: Leaf { limits: Vec::new(), bound: model.schedule_cost(0), multipliers },
            master: Master { columns: columns.collect(), duals, ..Master::default() },
            is_settled: false,
            radius: FIRST_RADIUS * per_unit.powi(2),
            rounds: 0,
        }
    }

    /// The two nodes in which the `count` is at most this `value`, and more.
    pub fn children(&self, (count, value): (Count, usize)) -> [Self; 2] {
        [(value, true), (value + 1, false)].map(|(value, is_upper)| {
            let mut child = Self { is_settled: false, rounds: 0, ..self.clone() };
            child.leaf.limits.push(Limit { count, value, is_upper });
            child.leaf.multipliers.limits.push(0);
            child
        })
    }

    /// Generates columns until it has settled, reached the `cutoff` or spent the `budget`. Returns the
    /// work, or None if the linear program has failed.
    pub fn solve(
        &mut self,
        model: &Model,
        cutoff: u128,
        budget: u64,
        stop: &Stop,
    ) -> Result<Option<u64>, StopReason> {
        let Self { leaf: Leaf { limits, bound, multipliers: best }, master, .. } = self;
        master.work = 0;
        while !self.is_settled && *bound < cutoff && master.work < budget {
            stop.poll()?;
            self.rounds += 1;
            if self.rounds > MOST_ROUNDS || master.solve(model, limits, self.radius).is_none() {
                return Ok(None);
            }
            let multipliers = Multipliers::new(model, limits, &master.duals);
            let knapsack = Knapsack::new(model, limits, &multipliers);
            let walks = Walks::new(model, limits, &multipliers, &knapsack, stop)?;
            master.work += walks.work;
            if let Some(own) =
                walks.bound.map(|own| model.schedule_cost(own)).filter(|own| own > bound)
            {
                (*bound, *best) = (own, multipliers);
            }
            let is_proved =
                *bound >= model.schedule_cost((master.value - TOLERANCE).ceil() as i128);
            let is_done =
                is_proved && master.is_feasible || !add_columns(master, &knapsack, &walks);
            self.is_settled = is_done && master.is_feasible;
            self.radius *= if is_done && !master.is_feasible { RADIUS_GROWTH } else { 1.0 };
        }
        Ok(Some(master.work))
    }
}

/// Adds the walks and the batches of least reduced cost. Returns whether any is new.
fn add_columns(master: &mut Master, knapsack: &Knapsack, walks: &Walks) -> bool {
    let paid = [master.duals[&Row::First], 0.0, master.duals[&Row::End]];
    let (mut has_added, mut lengths) = (false, BTreeSet::new());
    for ((labels, paid), count) in
        [&walks.firsts, &walks.blocks, &walks.tails].into_iter().zip(paid).zip(NEW_WALKS)
    {
        let mut labels: Vec<&Label> =
            labels.iter().filter(|own| real(own.cost) < paid - 10.0 * TOLERANCE).collect();
        labels.sort_by_key(|label| label.cost);
        for steps in labels.into_iter().take(count).map(|label| walks.steps(label)) {
            lengths.extend(steps.iter().map(|step| step.length).filter(|&length| length > 0));
            has_added |= master.add(Column::Walk(steps));
        }
    }
    master.add_batches(knapsack, lengths) || has_added
}
