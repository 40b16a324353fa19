//! The arcs of a network that lie on its shortest paths, and on those that are nearly as short.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::solver::lagrange::Scaled;
use crate::solver::network::tables::{Network, Step};

/// The arcs are shared out among stretches of time for this many jobs each.
const JOBS_PER_STRETCH: usize = 8;
/// The most arcs from one state. More rarely matter at these temperatures.
const STEPS_PER_STATE: usize = 12;

/// The row from which the machine is free, and Q.
pub type State = (u32, u32);

/// An arc from a state, by its batch's start and length.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arc {
    pub tail: State,
    pub row: u32,
    pub length: u32,
}

impl Arc {
    pub fn head(self, batch_time: usize) -> State {
        (self.row + batch_time as u32, self.tail.1 + self.length)
    }
}

/// About this many `arcs` whose loss is at most `reach`, with their losses. An arc's loss is
/// by how much the shortest path through it is longer than the shortest of all.
///
/// This is Dijkstra's algorithm on the losses. Each stretch of time gets an equal part of the arcs, or
/// the light jobs at the end would take them all. A state's best arc is always taken, so every arc
/// lies on a whole path.
pub fn near_arcs(network: &Network, arcs: usize, reach: Scaled) -> Vec<(Arc, Scaled)> {
    let grid = network.grid();
    let stretches = grid.lengths.len().div_ceil(JOBS_PER_STRETCH);
    let mut room = vec![arcs / stretches; stretches];
    let stretch = |(_, carried): State| carried as usize * stretches / (grid.total + 1);
    let (mut taken, mut reached) = (Vec::new(), FxHashSet::default());
    // A state's arcs are queued one after the other: each entry is a loss, and a place in `waiting`.
    let (mut queue, mut waiting) = (BinaryHeap::new(), Vec::<(Scaled, Arc)>::new());
    let mut steps: Vec<Step> = Vec::new();
    let mut next = Some(((0, 0), Scaled(network.root), Scaled::ZERO));
    loop {
        if let Some((tail, onward, loss)) = next.take() {
            let limit = if room[stretch(tail)] > 0 { onward + reach - loss } else { onward };
            steps.clear();
            network.steps(tail.1 as usize, tail.0 as usize, limit, |step| steps.push(step));
            let rank = |step: &Step| (step.batch + step.onward, step.length);
            if steps.len() > STEPS_PER_STATE {
                steps.select_nth_unstable_by_key(STEPS_PER_STATE, rank);
                steps.truncate(STEPS_PER_STATE);
            }
            steps.sort_unstable_by_key(rank);
            if let Some(best) = steps.first() {
                // A value at the floor has been clamped, so its best step can be below it.
                let least = onward.min(best.batch + best.onward);
                queue.push(Reverse((loss + (best.batch + best.onward - least), waiting.len())));
                waiting.extend(steps.iter().map(|step| {
                    let arc = Arc { tail, row: step.row as u32, length: step.length as u32 };
                    (loss + (step.batch + step.onward - least), arc)
                }));
            }
        }
        let Some(Reverse((loss, place))) = queue.pop() else { return taken };
        let arc = waiting[place].1;
        let room = &mut room[stretch(arc.tail)];
        if *room == 0 && place > 0 && waiting[place - 1].1.tail == arc.tail {
            continue;
        }
        *room = room.saturating_sub(1);
        if let Some((loss, _)) = waiting.get(place + 1).filter(|(_, own)| own.tail == arc.tail) {
            queue.push(Reverse((*loss, place + 1)));
        }
        let (head, row) = (arc.head(grid.batch_time), arc.row as usize);
        if reached.insert(head) {
            next = Some((head, network.path_once_free(row, row - head.1 as usize), loss));
        }
        taken.push((arc, loss));
    }
}
