//! The *flow bound*, for weights that are proportional to the trips. It needs no search.
//!
//! Times count in the greatest unit that divides p and every q_j. A *step* is a batch of some length, or
//! the end with the length 0. Its `after` is 0 for the first batch, and else one more than the last lag.

use num_bigint::BigInt;
use num_integer::Integer;
use serde::{Deserialize, Serialize};

use super::meter::{Limit, Meter};
use super::problem::Problem;

/// Multipliers count in units of 2 to the minus this power.
const FRACTION_BITS: u32 = 16;
/// No greater length or lag is tried. With at most 2¹² jobs and 2²⁴ branches, every sum of
/// 64-bit multipliers then stays far below [`INFINITY`].
const MAX_TIME: i128 = 1 << 26;
const MAX_BRANCHES: usize = 1 << 24;
/// No deeper tree is tried, since each job and each lag looks at every split above its leaf.
const MAX_DEPTH: usize = 1 << 10;
const INFINITY: i128 = 1 << 125;

/// A node of a tree that shares out all schedules. The nodes are listed in preorder.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Branch {
    /// A split, by an `after`, a length and a count. In its first subtree at most so many steps are no
    /// greater in either number, and in its second more.
    Steps([u32; 3]),
    /// A split, by a trip, a length and a count: of the jobs with that trip that come after no more
    /// than that length, where each batch has its shortest jobs first.
    Jobs([u32; 3]),
    /// λ for each distinct trip, shortest first, and then a multiplier for each split from the root down.
    Leaf(Vec<i64>),
}

/// A split on the way to a leaf.
struct Side {
    is_of_jobs: bool,
    /// The `after` or the trip.
    key: usize,
    length: usize,
    count: i128,
    is_second: bool,
}

struct Flow {
    trips: Vec<usize>,
    capacity: usize,
    batch_time: usize,
    longest: usize,
    band: usize,
}

/// What the `tree` proves: no schedule costs less.
pub fn bound(problem: &Problem, tree: &[Branch], meter: &mut Meter) -> Result<u128, Limit> {
    let (jobs, first) = (&problem.jobs, &problem.jobs[0]);
    let is_proportional =
        jobs.iter().all(|job| job.trip > 0 && job.weight * first.trip == first.weight * job.trip);
    if !(1..=MAX_BRANCHES).contains(&tree.len()) || !is_proportional || problem.vehicles > 1 {
        return Ok(0);
    }
    let unit = jobs.iter().fold(problem.batch_time, |unit, job| unit.gcd(&job.trip));
    let longest: i128 = jobs.iter().rev().take(problem.capacity).map(|job| job.trip / unit).sum();
    let band = problem.band(problem.batch_time) / unit;
    if longest.max(band) > MAX_TIME {
        return Ok(0);
    }
    let bytes = 16 * (longest as u64 + 1) * (problem.capacity as u64 + 4) + 96 * (band as u64 + 1);
    meter.reserve(bytes)?;
    let flow = Flow {
        trips: jobs.iter().map(|job| (job.trip / unit) as usize).collect(),
        capacity: problem.capacity,
        batch_time: (problem.batch_time / unit) as usize,
        longest: longest as usize,
        band: band as usize,
    };

    let (mut least, mut sides) = (INFINITY, Vec::new());
    for branch in tree {
        match branch {
            _ if sides.len() > MAX_DEPTH => break,
            &Branch::Steps([key, length, count]) | &Branch::Jobs([key, length, count]) => {
                let (is_of_jobs, count) = (matches!(branch, Branch::Jobs(_)), count.into());
                sides.push(Side {
                    is_of_jobs,
                    key: key as usize,
                    length: length as usize,
                    count,
                    is_second: false,
                });
            }
            Branch::Leaf(multipliers) => {
                least = least.min(flow.leaf_bound(&sides, multipliers, meter)?);
                while sides.pop_if(|side| side.is_second).is_some() {}
                let Some(side) = sides.last_mut() else {
                    return Ok(schedule_cost(problem, unit, least));
                };
                (side.count, side.is_second) = (side.count + 1, true);
            }
        }
    }
    Ok(0)
}

/// The least cost of a schedule whose `steps` cost so much or more, in units of the multipliers.
///
/// Σ w_j·t_j is (W/T)·(T² + the steps' cost)/2 in this `unit` of time, and a multiple of the weights' divisor.
fn schedule_cost(problem: &Problem, unit: i128, steps: i128) -> u128 {
    let total = BigInt::from(problem.jobs.iter().map(|job| job.trip / unit).sum::<i128>());
    let weights = || problem.jobs.iter().map(|job| job.weight);
    let divisor = weights().fold(0, |divisor, weight| weight.gcd(&divisor)).max(1);
    let twice =
        (&total * &total - (-steps.max(0) >> FRACTION_BITS)) * (weights().sum::<i128>() / divisor);
    u128::try_from(twice.div_ceil(&(total * 2)) * divisor * unit + problem.offset).unwrap_or(0)
}

impl Flow {
    /// No schedule in the band and on these `sides` has cheaper steps, in units of the multipliers.
    fn leaf_bound(
        &self,
        sides: &[Side],
        multipliers: &[i64],
        meter: &mut Meter,
    ) -> Result<i128, Limit> {
        let mut multipliers =
            multipliers.iter().map(|&own| i128::from(own)).chain(std::iter::repeat(0));
        let kinds = self.trips.chunk_by(|a, b| a == b);
        let jobs: Vec<_> =
            kinds.zip(&mut multipliers).flat_map(|(alike, own)| vec![own; alike.len()]).collect();
        // With these signs, a schedule on a side is paid no less than for the count.
        let signed =
            |(side, own): (&Side, i128)| if side.is_second { own.max(0) } else { own.min(0) };
        let paid: Vec<_> = sides.iter().zip(multipliers).map(signed).collect();
        // For each length, what the sides that `apply` pay.
        let by_length = |apply: &dyn Fn(&Side) -> bool| {
            let mut sums = vec![0; self.longest + 1];
            for (side, paid) in sides.iter().zip(&paid).filter(|(side, _)| apply(side)) {
                sums[side.length.min(self.longest)] += paid;
            }
            (0..self.longest).rev().for_each(|length| sums[length] += sums[length + 1]);
            sums
        };
        let batches = self.knapsack(
            &jobs,
            |trip| by_length(&|side| side.is_of_jobs && side.key == trip),
            meter,
        )?;

        // Each step after a lag, as its length, its own lag and its reduced cost.
        let steps = |after: usize| {
            let paid = by_length(&|side| !side.is_of_jobs && after <= side.key);
            let lengths = batches.iter().zip(paid).enumerate().filter(|(_, own)| *own.0 < INFINITY);
            lengths.map(move |(length, (batch, paid))| {
                let lag = if after == 0 {
                    0
                } else {
                    (after - 1 + self.batch_time).saturating_sub(length)
                };
                (
                    length,
                    lag,
                    ((length as i128 * (length + 2 * lag) as i128) << FRACTION_BITS) + batch - paid,
                )
            })
        };
        let first = steps(0).filter(|step| step.0 > 0).map(|step| step.2).fold(INFINITY, i128::min);
        // Bellman and Ford's algorithm, for walks from lag 0 of up to n steps.
        let (mut block, mut tail, mut walks) = (0, INFINITY, vec![INFINITY; self.band + 1]);
        let mut improved = vec![(0, 0)];
        for _ in &self.trips {
            let before = walks.clone();
            for (last, walk) in improved {
                meter.count_work(self.longest + sides.len())?;
                for (length, lag, cost) in steps(last + 1) {
                    let own = match (length, lag) {
                        (0, _) => Some(&mut tail),
                        (_, 0) => Some(&mut block),
                        _ => walks.get_mut(lag),
                    };
                    own.into_iter().for_each(|own| *own = (walk + cost).min(*own));
                }
            }
            meter.count_work(self.band)?;
            improved =
                walks.iter().copied().enumerate().filter(|&(lag, own)| own < before[lag]).collect();
        }
        let counts: i128 = sides.iter().zip(&paid).map(|(side, paid)| side.count * paid).sum();
        Ok(jobs.iter().sum::<i128>() + counts + first + self.trips.len() as i128 * block + tail)
    }

    /// For each length, the least reduced cost of a batch's jobs. A job is paid its multiplier, and
    /// what the `splits` give its trip after the length before it.
    fn knapsack(
        &self,
        multipliers: &[i128],
        splits: impl Fn(usize) -> Vec<i128>,
        meter: &mut Meter,
    ) -> Result<Vec<i128>, Limit> {
        let mut least = vec![vec![INFINITY; self.longest + 1]; self.capacity + 1];
        least.iter_mut().for_each(|own| own[0] = 0);
        for (&trip, multiplier) in self.trips.iter().zip(multipliers) {
            meter.count_work(self.capacity * self.longest + MAX_DEPTH)?;
            let paid = splits(trip);
            for size in (1..=self.capacity).rev() {
                for before in 0..=self.longest - trip {
                    if least[size - 1][before] < INFINITY {
                        let with = least[size - 1][before] - multiplier - paid[before];
                        least[size][before + trip] = least[size][before + trip].min(with);
                    }
                }
            }
        }
        Ok(least.swap_remove(self.capacity))
    }
}
