//! The best way to cut a given order into batches, by labels over its positions.

use crate::budget::{Stop, StopReason};
use crate::model::{BatchCost, Instance, Schedule};
use crate::paper::carry;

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

/// Carries the jobs in `order` and batches neighbours in the best way.
///
/// For one vehicle no schedule with this order is better, if `max_labels` cuts nothing. For several,
/// the better of neighbours in `order` and neighbours in arrival is taken.
pub fn batch_optimally(
    instance: &Instance,
    order: &[usize],
    max_labels: usize,
    stop: &Stop,
) -> Result<Schedule, StopReason> {
    let routes = carry(instance, order);
    let arrival = Schedule::arrivals(instance, &routes);
    let mut best = cut(instance, order, &arrival, max_labels, stop)?;
    if routes.len() > 1 {
        let mut by_arrival = order.to_vec();
        by_arrival.sort_by_key(|&job| arrival[job]);
        let other = cut(instance, &by_arrival, &arrival, max_labels, stop)?;
        best = std::cmp::min_by_key(best, other, |&(cost, _)| cost);
    }
    Ok(Schedule::earliest(instance, routes, best.1))
}

fn cut(
    instance: &Instance,
    order: &[usize],
    arrival: &[u128],
    max_labels: usize,
    stop: &Stop,
) -> Result<(u128, Vec<Vec<usize>>), StopReason> {
    let counts_batches = matches!(instance.batch_cost(), BatchCost::Table(_));
    let fee = |batches: u32| if batches == 0 { 0 } else { instance.batch_fee(batches as usize) };
    let weight_of = |position: usize| instance.jobs()[order[position]].weight;
    let mut weight_left = instance.total_weight();
    // The labels of position k are `labels[first[k]..first[k + 1]]`.
    let (mut labels, mut first) = (vec![Label::default()], vec![0, 1]);
    let (mut offers, mut work) = (Vec::new(), 0);
    for end in 1..=order.len() {
        let (mut ready, mut weight) = (0, 0);
        for begin in (end.saturating_sub(instance.capacity())..end).rev() {
            ready = arrival[order[begin]].max(ready);
            weight += weight_of(begin);
            offers.extend((first[begin]..first[begin + 1]).map(|previous| {
                let Label { free, cost, batches, .. } = labels[previous];
                let free = free.max(ready) + instance.batch_time();
                let cost = cost + weight * free + fee(batches + 1) - fee(batches);
                Label { free, cost, batches: batches + 1, size: (end - begin) as u32, previous }
            }));
        }
        work += offers.len();
        if work > 1 << 14 {
            work = 0;
            stop.poll()?;
        }
        weight_left -= weight_of(end - 1);
        // The search's label and slope rules. Under a table, the fees paid are no guide to the rest.
        let paid = |label: &Label| label.cost - if counts_batches { fee(label.batches) } else { 0 };
        let dominates = |better: &Label, worse: &Label| {
            paid(better) + better.free.saturating_sub(worse.free) * weight_left <= paid(worse)
                && (better.batches <= worse.batches || !counts_batches)
        };
        offers
            .sort_unstable_by_key(|label| (paid(label), label.free, label.batches, label.previous));
        for offer in offers.drain(..) {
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
