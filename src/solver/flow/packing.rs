//! From a whole flow to a schedule: an Euler path orders the lengths, and a diving heuristic packs the
//! jobs into them.

use std::collections::BTreeMap;
use std::iter::repeat_n;

use super::knapsack::Knapsack;
use super::master::{Column, Master, TOLERANCE};
use super::model::{Batches, Model};
use super::multipliers::Multipliers;
use super::node::MOST_ROUNDS;
use crate::solver::heuristics::Random;
use crate::system::Stop;

/// The trips of each batch, if one of so many `dives` finds them before `stop`; and its work. The flows
/// on the steps of `master` must be whole.
pub fn pack(model: &Model, master: &Master, dives: usize, stop: &Stop) -> (Option<Batches>, u64) {
    let lengths = euler_path(model, master);
    let mut packer = Packer { stop, random: Random::new(master.work), work: 0 };
    ((0..dives).find_map(|_| packer.dive(model.clone(), &lengths, master.clone())), packer.work)
}

/// The lengths in their order, by Hierholzer's algorithm. Every walk meets lag 0, so all are connected.
fn euler_path(model: &Model, master: &Master) -> Vec<usize> {
    let mut leaving: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (step, flow) in master.steps().into_iter().filter(|(step, _)| step.length > 0) {
        leaving.entry(step.after).or_default().extend(repeat_n(step, flow.round() as usize));
    }
    let (mut stack, mut path) = (leaving.remove(&0).unwrap_or_default(), Vec::new());
    while let Some(&step) = stack.last() {
        match leaving.get_mut(&(model.lag(step) + 1)).and_then(Vec::pop) {
            Some(next) => stack.push(next),
            None => path.extend(stack.pop().map(|step| step.length)),
        }
    }
    path.reverse();
    path
}

struct Packer<'a> {
    stop: &'a Stop,
    random: Random,
    work: u64,
}

impl Packer<'_> {
    /// Takes a batch of a fractional packing at random, and packs the rest, until a packing is whole.
    fn dive(&mut self, mut model: Model, lengths: &[usize], mut master: Master) -> Option<Batches> {
        let mut packed = vec![Vec::new(); lengths.len()];
        loop {
            let mut batches: Vec<_> = master.batches().collect();
            if batches.iter().any(|(_, flow)| (flow - flow.round()).abs() > TOLERANCE) {
                batches = vec![(batches[self.random.below(batches.len())].0, 1.0)];
            }
            (!batches.is_empty()).then_some(())?;
            for batch in
                batches.iter().flat_map(|&(batch, flow)| repeat_n(batch, flow.round() as usize))
            {
                let fits = |place: &usize| {
                    packed[*place].is_empty() && lengths[*place] == batch.iter().sum::<usize>()
                };
                let place = (0..lengths.len()).find(fits)?;
                (packed[place], model) = (batch.clone(), model.without(batch)?);
            }
            if model.trips.is_empty() {
                return Some(packed);
            }
            let unfilled = lengths.iter().zip(&packed).filter(|(_, own)| own.is_empty());
            let unfilled: Vec<_> = unfilled.map(|(&own, _)| own).collect();
            master = self.pack_fractionally(&model, &unfilled, master)?;
        }
    }

    /// Column generation with one walk, and so with fixed `lengths`.
    fn pack_fractionally(
        &mut self,
        model: &Model,
        lengths: &[usize],
        earlier: Master,
    ) -> Option<Master> {
        let fits = |(column, _): &(Column, f64)| match column {
            Column::Batch(trips) => {
                lengths.contains(&trips.iter().sum()) && model.without(trips).is_some()
            }
            Column::Walk(_) => false,
        };
        let mut master = Master {
            columns: earlier.columns.into_iter().filter(fits).collect(),
            ..Master::default()
        };
        master.add(Column::Walk(model.steps(lengths.iter().copied())));
        for round in 0..MOST_ROUNDS {
            self.stop.poll().ok()?;
            let knapsack = Knapsack::new(model, &[], &Multipliers::new(model, &[], &master.duals));
            let has_added = master.add_batches(&knapsack, lengths.iter().copied().collect());
            (has_added || round == 0).then_some(())?;
            master.solve(model, &[], 1.0)?;
            self.work += std::mem::take(&mut master.work) + knapsack.work();
            if master.is_feasible {
                return Some(master);
            }
        }
        None
    }
}
