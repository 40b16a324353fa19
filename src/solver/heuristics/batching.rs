//! The best way to cut a given order into batches, by labels over its positions.

use crate::model::{BatchCost, Instance, Schedule};
use crate::paper::carry;
use crate::system::{Stop, StopReason};

/// A quick cut keeps about this many labels in all and for a position, so that it stays linear.
const QUICK_TOTAL: usize = 1 << 19;
const QUICK_LABELS: usize = 8;
/// It tries batch sizes that differ by one part in this many, as near sizes cost about the same.
const QUICK_SIZE_STEP: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cut {
    /// For one vehicle, no schedule with the same order is better.
    Optimal,
    /// A few labels and a sample of the large batch sizes: linear in time and memory.
    Quick,
}

impl Cut {
    fn sizes(self, largest: usize) -> impl Iterator<Item = usize> {
        let stride = move |size: usize| {
            if self == Self::Quick { (size / QUICK_SIZE_STEP).max(1) } else { 1 }
        };
        std::iter::successors(Some(1), move |&size| {
            (size < largest).then(|| largest.min(size + stride(size)))
        })
    }

    fn max_labels(self, jobs: usize) -> usize {
        if self == Self::Quick { (QUICK_TOTAL / jobs).clamp(1, QUICK_LABELS) } else { usize::MAX }
    }
}

/// One way to batch the first jobs of the order.
#[derive(Clone, Copy, Default)]
struct Label {
    /// When the machine is free again.
    free: u128,
    cost: u128,
    batches: u32,
    /// The size of the last batch, and the label before it.
    size: u32,
    previous: usize,
}

/// Carries the jobs in `order` and batches neighbours. With several vehicles, it takes the better of
/// neighbours in `order` and neighbours in arrival.
pub fn batch_order(
    instance: &Instance,
    order: &[usize],
    kind: Cut,
    stop: &Stop,
) -> Result<Schedule, StopReason> {
    let routes = carry(instance, order);
    let arrival = Schedule::arrivals(instance, &routes);
    let mut best = cut(instance, order, &arrival, kind, stop)?;
    if routes.len() > 1 {
        let mut by_arrival = order.to_vec();
        by_arrival.sort_by_key(|&job| arrival[job]);
        let other = cut(instance, &by_arrival, &arrival, kind, stop)?;
        best = std::cmp::min_by_key(best, other, |&(cost, _)| cost);
    }
    Ok(Schedule::earliest(instance, routes, best.1))
}

fn cut(
    instance: &Instance,
    order: &[usize],
    arrival: &[u128],
    kind: Cut,
    stop: &Stop,
) -> Result<(u128, Vec<Vec<usize>>), StopReason> {
    let max_labels = kind.max_labels(order.len());
    let counts_batches = matches!(instance.batch_cost(), BatchCost::Table(_));
    let fee = |batches: u32| if batches == 0 { 0 } else { instance.batch_fee(batches as usize) };
    // The weight from each position on.
    let mut weight_from = vec![instance.total_weight()];
    // The labels of position k are `labels[first[k]..first[k + 1]]`.
    let (mut labels, mut first) = (vec![Label::default()], vec![0, 1]);
    let (mut offers, mut work, mut ready) = (Vec::new(), 0, 0);
    for (&job, end) in order.iter().zip(1..) {
        let weight_left = weight_from[end - 1] - instance.jobs()[job].weight;
        weight_from.push(weight_left);
        ready = arrival[job].max(ready);
        for begin in kind.sizes(instance.capacity().min(end)).map(|size| end - size) {
            let weight = weight_from[begin] - weight_left;
            offers.extend((first[begin]..first[begin + 1]).map(|previous| {
                let Label { free, cost, batches, .. } = labels[previous];
                let free = free.max(ready) + instance.batch_time();
                let cost = cost + weight * free + fee(batches + 1) - fee(batches);
                Label { free, cost, batches: batches + 1, size: (end - begin) as u32, previous }
            }));
        }
        // The search's label and slope rules. Under a table, the fees paid are no guide to the rest.
        let paid = |label: &Label| label.cost - if counts_batches { fee(label.batches) } else { 0 };
        let dominates = |better: &Label, worse: &Label| {
            paid(better) + better.free.saturating_sub(worse.free) * weight_left <= paid(worse)
                && (better.batches <= worse.batches || !counts_batches)
        };
        offers
            .sort_unstable_by_key(|label| (paid(label), label.free, label.batches, label.previous));
        for offer in offers.drain(..) {
            work += 1 + labels.len() - first[end];
            if work > 1 << 15 {
                work = 0;
                stop.poll()?;
            }
            if !labels[first[end]..].iter().any(|kept| dominates(kept, &offer)) {
                labels.push(offer);
            }
        }
        if labels.len() - first[end] > max_labels {
            labels[first[end]..].sort_by_key(|label| label.cost + label.free * weight_left / 2);
            labels.truncate(first[end] + max_labels);
        }
        first.push(labels.len());
    }
    let complete = labels[first[order.len()]..].iter();
    let best = complete.min_by_key(|label| label.cost).expect("every position has a label");
    let (mut label, mut end, mut batches) = (best, order.len(), Vec::new());
    while end > 0 {
        let begin = end - label.size as usize;
        batches.push(order[begin..end].to_vec());
        (label, end) = (&labels[label.previous], begin);
    }
    batches.reverse();
    Ok((best.cost, batches))
}
