//! Which count to branch on.

use std::collections::BTreeSet;

use super::master::{Master, TOLERANCE};
use super::model::{Count, Model, Step, places};

/// A count of steps that is fractional in `master`, with its value rounded down.
///
/// The number of batches comes first, as it closes most of the gap. Then come the last lag, the first
/// length, all lengths, all lags, and last single steps. A count ends halfway across a wide gap
/// between two values, since the bound loses most where it mixes values that are far apart.
pub fn on_steps(model: &Model, master: &Master) -> Option<(Count, usize)> {
    let (flows, all) = (master.steps(), Step { after: model.band + 1, length: model.longest });
    let best = |corners: Vec<(Step, usize)>| {
        let within =
            |count: Count| flows.iter().filter(|own| count.has_step(*own.0)).map(|own| own.1).sum();
        most_fractional(
            corners.into_iter().map(|(corner, gap)| (Count::Steps(corner), gap)),
            within,
        )
    };
    let across_gaps = |value: fn(&Step) -> Option<usize>, corner: &dyn Fn(usize) -> Step| {
        let values = Vec::from_iter(flows.keys().filter_map(value).collect::<BTreeSet<_>>());
        let gap = |pair: &[usize]| (corner((pair[0] + pair[1] - 1) / 2), pair[1] - pair[0]);
        best(values.windows(2).map(gap).collect())
    };
    let last_lag = |step: &Step| (step.length == 0).then_some(step.after);
    let first_length = |step: &Step| (step.after == 0).then_some(step.length);
    // All that the first fractional step counts beside itself are whole.
    let single = flows.iter().find(|(_, flow)| (*flow - flow.round()).abs() > TOLERANCE)?;
    best(vec![(all, 1)])
        .or_else(|| across_gaps(last_lag, &|after| Step { after, length: 0 }))
        .or_else(|| across_gaps(first_length, &|length| Step { after: 0, length }))
        .or_else(|| across_gaps(|step| Some(step.length), &|length| Step { length, ..all }))
        .or_else(|| across_gaps(|step| Some(step.after), &|after| Step { after, ..all }))
        .or_else(|| best(vec![(*single.0, 1)]))
}

/// The same for jobs, for lengths that can be packed only in fractions. Long jobs have the fewest choices.
pub fn on_jobs(master: &Master) -> Option<(Count, usize)> {
    let jobs =
        || master.batches().flat_map(|(trips, flow)| places(trips).map(move |own| (own, flow)));
    let within = |count: Count| jobs().filter(|own| count.has_job(own.0)).map(|own| own.1).sum();
    most_fractional(jobs().map(|(place, _)| (Count::Jobs(place), place.trip)), within)
}

/// Each of the `counts` has a weight.
fn most_fractional(
    counts: impl Iterator<Item = (Count, usize)>,
    value: impl Fn(Count) -> f64,
) -> Option<(Count, usize)> {
    let scored = counts.filter_map(|(count, weight)| {
        let value = value(count);
        let fraction = (value - value.round()).abs();
        (fraction > TOLERANCE).then_some((count, value as usize, fraction * weight as f64))
    });
    scored.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(count, value, _)| (count, value))
}
