//! Algorithm 1: carry the jobs in order (13), and start a batch whenever one can start.
//!
//! The paper has one vehicle. With several, giving each job to the first free vehicle is this
//! project's extension, for which no guarantee is claimed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::order::{Ties, order13};
use crate::model::{Batch, Instance, Schedule};

/// The schedule of the paper's Algorithm 1, in O(n log n).
pub fn algorithm1(instance: &Instance, ties: Ties) -> Schedule {
    schedule_order(instance, &order13(instance, ties))
}

/// Both steps of Algorithm 1, on any order of all the jobs.
pub fn schedule_order(instance: &Instance, order: &[usize]) -> Schedule {
    let routes = carry(instance, order);
    let batches = batch_greedily(instance, order, &Schedule::arrivals(instance, &routes));
    Schedule { routes, batches }
}

/// Step 1: the routes when the jobs leave in `order`, without idle time.
pub fn carry(instance: &Instance, order: &[usize]) -> Vec<Vec<usize>> {
    let vehicles = instance.vehicles().min(order.len());
    let mut routes = vec![Vec::new(); vehicles];
    let mut free: BinaryHeap<_> = (0..vehicles).map(|vehicle| Reverse((0, vehicle))).collect();
    for &job in order {
        let mut first_free = free.peek_mut().expect("there is a vehicle");
        let Reverse((clock, vehicle)) = &mut *first_free;
        routes[*vehicle].push(job);
        *clock += instance.round_trip(job);
    }
    routes.retain(|route| !route.is_empty());
    routes
}

/// Step 2: whenever the machine is idle and jobs wait, batch up to c of them, earliest in `order`
/// first. A job that arrives at that very moment is waiting.
fn batch_greedily(instance: &Instance, order: &[usize], arrival: &[u128]) -> Vec<Batch> {
    let mut coming: Vec<_> = order.iter().map(|&job| arrival[job]).zip(0..).collect();
    coming.sort();
    let mut coming = coming.into_iter().peekable();
    let mut waiting = BinaryHeap::new();
    let mut batches = Vec::new();
    let mut now = 0;
    loop {
        if waiting.is_empty() {
            let Some(&(next_arrival, _)) = coming.peek() else {
                return batches;
            };
            now = now.max(next_arrival);
        }
        while let Some((_, rank)) = coming.next_if(|&(arrival, _)| arrival <= now) {
            waiting.push(Reverse(rank));
        }
        let first_waiting = std::iter::from_fn(|| waiting.pop()).take(instance.capacity());
        let jobs = first_waiting.map(|Reverse(rank): Reverse<usize>| order[rank]).collect();
        batches.push(Batch { start: now, jobs });
        now += instance.batch_time();
    }
}
