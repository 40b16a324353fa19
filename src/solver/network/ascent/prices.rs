//! All that a batch or a prefix can be paid, in one list: each λ, −μ, each σ, and each jump negated.

use crate::solver::network::dual::Dual;

pub fn count(dual: &Dual) -> usize {
    dual.jobs.len() + 1 + 2 * dual.jumps.values.len()
}

pub fn of(dual: &Dual) -> Vec<f64> {
    let mut prices = Vec::with_capacity(count(dual));
    prices.extend(dual.jobs.iter().chain([&-dual.batch]).chain(&dual.jumps.values));
    dual.jumps.sum_from_home(&mut prices[dual.jobs.len() + 1..]);
    prices.extend(dual.jumps.values.iter().map(|jump| -jump));
    prices
}

/// The places of those for a `batch` that starts in `period`.
pub fn for_batch(dual: &Dual, batch: &[usize], period: usize) -> impl Iterator<Item = u32> {
    let timed = batch.iter().filter_map(move |&job| dual.jumps.windows.get(job)?.place(period));
    let timed = timed.map(|place| dual.jobs.len() + 1 + place);
    batch.iter().copied().chain([dual.jobs.len()]).chain(timed).map(|place| place as u32)
}

/// The place of any that `job` adds to a prefix, if it `has_started` before `period` or not.
pub fn for_prefix(dual: &Dual, job: usize, period: usize, has_started: bool) -> Option<u32> {
    let place = dual.jumps.windows[job].jump(period, has_started)?;
    Some((dual.jobs.len() + 1 + dual.jumps.values.len() + place) as u32)
}

/// Makes `slopes` the gradient of the bound, from the mean `uses` of the prices on a path.
pub fn gradient(mut uses: Vec<f64>, slopes: &mut Dual) {
    let (jobs, others) = uses.split_at_mut(slopes.jobs.len());
    slopes.jobs.iter_mut().zip(jobs).for_each(|(slope, uses)| *slope = 1.0 - *uses);
    slopes.batch = others[0];
    let (by_batches, by_prefixes) = others[1..].split_at_mut(slopes.jumps.values.len());
    slopes.jumps.sum_towards_home(by_batches);
    for ((slope, owed), paid) in slopes.jumps.values.iter_mut().zip(by_prefixes).zip(by_batches) {
        *slope = *owed - *paid;
    }
}

/// The jumps that the prices at these `places` depend on.
pub fn jumps_behind(dual: &Dual, places: &[u32]) -> Vec<usize> {
    let (jumps, mut is_used) = (dual.jumps.values.len(), vec![0.0; count(dual)]);
    places.iter().for_each(|&place| is_used[place as usize] = 1.0);
    let (by_batches, by_prefixes) = is_used[dual.jobs.len() + 1..].split_at_mut(jumps);
    dual.jumps.sum_towards_home(by_batches);
    (0..jumps).filter(|&jump| by_batches[jump] + by_prefixes[jump] > 0.0).collect()
}
