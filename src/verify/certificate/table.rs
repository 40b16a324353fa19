//! The Lagrangian relaxation: each job pays w_j·t − λ_j for each batch that it is in, and need not be
//! in exactly one. Several vehicles count as one *fast vehicle*. With T = Σ q_j, in whole steps of time,
//!
//! ```text
//! g(t, L) = ρ + min Σ_{j∈B} (w_j·t − λ_j)  over sets B of at most c jobs with q(B) = L
//! h(s, Q) = min over L of g(t, L) + h(t, Q + L),  t = max(s + p, Q + L);  at Q = T, also 0
//! ```
//!
//! With timed multipliers, g has λ_j + σ_j(t), and an arc also pays k(r, Q) for each period r that begins
//! from s + p to t, and k(r, Q + L) for each from t to t + p.
//!
//! Costs are scaled by a power of two and rounded down. The λ_j then add up to Λ ≤ 2²⁹, and
//! every entry is kept from −Λ − [`SWING`] to [`INFINITY`], so that no sum of two can leave 32 bits.

use std::ops::{Range, RangeInclusive};

use fearless_simd::Level;
use num_bigint::BigUint;

use super::kernel::{BLOCK, INFINITY, convolve};
use super::meter::{Limit, Meter};
use super::node::Node;
use super::prefixes::{Prefixes, SWING, paid};
use super::problem::Problem;
use super::{Certificate, in_units};

const MULTIPLIER_BITS: u32 = 29;
/// The scaled unit of σ keeps this many bits after the point.
const UNIT_BITS: u32 = 20;
/// No table of this many rows would fit in memory.
const MAX_ROWS: i128 = 1 << 28;

/// A job, as the table sees it.
pub struct Item {
    /// q_j in steps, rounded down.
    pub length: usize,
    pub weight: i128,
    /// λ_j, scaled.
    pub multiplier: i32,
}

/// A node, as the table sees it.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The earliest start of the next batch, and Q, in steps.
    free: usize,
    pub carried: usize,
    /// The greatest reduced cost that a completion may have.
    budget: i64,
}

impl Entry {
    /// t, for a next batch of this `length`.
    pub fn start(self, length: usize) -> usize {
        self.free.max(self.carried + length)
    }
}

pub struct Table {
    pub items: Vec<Item>,
    /// u, in the instance's unit of time.
    step: i128,
    /// ρ, scaled.
    batch_multiplier: i32,
    /// The greatest length of a batch.
    pub longest: usize,
    /// The memory that the table and its knapsacks need.
    pub bytes: u64,
    capacity: usize,
    vehicles: i64,
    /// m·p, in steps.
    batch_time: usize,
    /// A node whose machine is free later than this after Q is taken to be free then.
    most_lag: i128,
    total: usize,
    band: usize,
    /// Costs are scaled by 2 to the power [`MULTIPLIER_BITS`] − `bits`.
    bits: u32,
    /// g, by t and L.
    arcs: Vec<Vec<i32>>,
    /// h, by s and by Q within [`Self::states`].
    paths: Vec<Vec<i32>>,
    prefixes: Prefixes,
    /// No part of a real schedule has a lower reduced cost, if it pays its own jobs' changes in σ.
    floor: i32,
    level: Level,
}

impl Table {
    /// None if the hints are of no use for this instance.
    pub fn new(
        problem: &Problem,
        hints: &Certificate,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Limit> {
        let (n, capacity) = (problem.jobs.len(), problem.capacity);
        let step = i128::try_from(in_units(hints.time_step, problem.time_unit, 0)).unwrap_or(0);
        let batch_time = problem.fast_batch_time().unwrap_or(0);
        let has_hints = hints.multipliers.len() == n && (1..=batch_time).contains(&step);
        if !has_hints {
            return Ok(None);
        }

        let trips = || problem.jobs.iter().map(|job| job.trip);
        let total: i128 = trips().map(|trip| trip / step).sum();
        let lost: i128 = trips().map(|trip| trip % step).sum();
        // The *fast vehicle* goes on from any node, whose lag may already fill one band.
        let (band, most_lag) = match problem.band(batch_time) {
            band if problem.vehicles == 1 => (band.saturating_add(lost) / step, i128::MAX),
            band => (band.saturating_mul(2).saturating_add(lost) / step, band),
        };
        if total.max(band) > MAX_ROWS {
            return Err(Limit::Memory);
        }
        let longest: i128 = trips().rev().take(capacity).map(|trip| trip / step).sum();
        let row_bytes = 4 * (total.min(band) + longest) + 100;
        let knapsack_bytes =
            4 * (n as i128 + 2) * (capacity as i128 + 1) * (longest + BLOCK as i128);
        let bytes = ((total + band + 1) * row_bytes + knapsack_bytes) as u64;
        meter.reserve(bytes)?;

        // The scale leaves room for the multipliers, and for costs well above the simple bounds.
        let fixed = |number| in_units(number, problem.cost_unit, MULTIPLIER_BITS);
        let fixed_cost = |cost: i128| BigUint::from(cost as u128) << MULTIPLIER_BITS;
        let per_batch = fixed(hints.batch_multiplier).min(fixed_cost(problem.least_fee_step()));
        let range = hints.multipliers.iter().map(|&number| fixed(number)).sum::<BigUint>()
            + &per_batch * n
            + fixed_cost(problem.simple_bound(|_| true, 0, 0)) * 2u8;
        let bits = (range >> MULTIPLIER_BITS).bits() as u32;
        let scaled = |fixed: BigUint| i32::try_from(fixed >> bits).expect("it is below 2^29");
        let items = problem.jobs.iter().map(|job| Item {
            length: (job.trip / step) as usize,
            weight: job.weight,
            multiplier: scaled(fixed(hints.multipliers[job.position])),
        });
        let items: Vec<_> = items.collect();
        let mut prefixes = Prefixes::default();
        if let Some(timed) = &hints.timed_multipliers {
            let unit = i64::try_from((fixed(timed.unit) << UNIT_BITS) >> bits).unwrap_or(i64::MAX);
            let scaled = |value: i64| value.saturating_mul(unit) >> UNIT_BITS;
            let jobs: Vec<_> = problem
                .jobs
                .iter()
                .zip(&items)
                .map(|(job, item)| (job.position, item.length))
                .collect();
            prefixes = Prefixes::new(timed, (&jobs, (total + band + 1) as usize), scaled, meter)?;
        }
        let mut table = Self {
            floor: -items.iter().map(|item| item.multiplier).sum::<i32>() - SWING,
            items,
            step,
            batch_multiplier: scaled(per_batch),
            longest: longest as usize,
            bytes: bytes + prefixes.bytes(),
            prefixes,
            capacity,
            vehicles: problem.vehicles as i64,
            batch_time: (batch_time / step) as usize,
            most_lag,
            total: total as usize,
            band: band as usize,
            bits,
            arcs: Vec::new(),
            paths: Vec::new(),
            level: Level::new(),
        };
        table.fill(meter)?;
        Ok(Some(table))
    }

    /// The most entries that one arc reads.
    pub fn lookups(&self) -> usize {
        1 + self.prefixes.entered(0, self.batch_time + self.longest).len()
    }

    /// The values of Q in row s that lie in the *band*.
    fn states(&self, start: usize) -> Range<usize> {
        start.saturating_sub(self.band)..start.min(self.total) + 1
    }

    /// h(s, Q) from s + p on, if the table has that state.
    fn path(&self, start: usize, carried: usize) -> Option<i32> {
        self.paths.get(start)?.get(carried.checked_sub(self.states(start).start)?).copied()
    }

    /// Where `node` enters the table, if the jobs left may cost this `slack`.
    pub fn entry(&self, node: &Node, slack: i128) -> Entry {
        let left = || (0..self.items.len()).filter(|&j| node.lacks(j));
        let carried = self.total - left().map(|j| self.items[j].length).sum::<usize>();
        let vehicles = i128::from(self.vehicles);
        let lag = (vehicles * node.free - node.carried()).min(self.most_lag);
        // By *rounding*, every later start is this much after its start in the table, or more.
        let delay = (node.carried() - carried as i128 * self.step) / vehicles;
        let free = carried + (lag / self.step) as usize;
        let multipliers: i64 = left().map(|j| i64::from(self.multiplier(j, free))).sum();
        let fewest_batches = node.left.div_ceil(self.capacity) as i64;
        let budget = self.scaled(slack - delay * node.weight) - multipliers
            + fewest_batches * i64::from(self.batch_multiplier);
        Entry { free, carried, budget }
    }

    /// Whether any path from `entry` is within its budget.
    pub fn allows(&self, entry: Entry) -> bool {
        let path = entry
            .free
            .checked_sub(self.batch_time)
            .and_then(|start| self.path(start, entry.carried));
        path.is_none_or(|path| i64::from(path) <= entry.budget)
    }

    /// The `lengths` that the *table bound* allows the next batch, each with the greatest reduced cost
    /// that such a batch may have.
    pub fn arcs(
        &self,
        entry: Entry,
        lengths: RangeInclusive<usize>,
    ) -> impl DoubleEndedIterator<Item = (usize, i64)> {
        lengths.filter_map(move |length| {
            let (batch, rest) = self.arc(entry.start(length), length, entry.carried + length)?;
            let waiting = self.prefixes.entered(entry.free, entry.start(length));
            let allowance =
                entry.budget - paid(waiting, self.total - entry.carried) - i64::from(rest);
            (i64::from(batch) <= allowance).then_some((length, allowance))
        })
    }

    /// g(t, L) and h(t, Q) from t on, if the table has them.
    fn arc(&self, start: usize, length: usize, carried: usize) -> Option<(i32, i32)> {
        let (batch, path) = (*self.arcs.get(start)?.get(length)?, self.path(start, carried)?);
        Some((
            batch,
            self.after(self.prefixes.entered(start, start + self.batch_time), carried, path),
        ))
    }

    /// A `path` with what is paid in some `knapsacks` before it.
    fn after(&self, knapsacks: &[Vec<i32>], carried: usize, path: i32) -> i32 {
        let sum = paid(knapsacks, self.total - carried) + i64::from(path);
        sum.clamp(self.floor.into(), INFINITY.into()) as i32
    }

    /// λ_j + σ_j(t).
    fn multiplier(&self, job: usize, start: usize) -> i32 {
        self.items[job].multiplier + self.prefixes.multiplier(job, start)
    }

    /// `cost`, scaled and rounded down. One that is out of range stays far beyond any sum of entries.
    fn scaled(&self, cost: i128) -> i64 {
        let scaled = match self.bits.checked_sub(MULTIPLIER_BITS) {
            Some(excess) => cost >> excess.min(127),
            None => cost.saturating_mul(1 << (MULTIPLIER_BITS - self.bits)),
        };
        scaled.clamp(-1 << 60, 1 << 60) as i64
    }

    /// w_j·t − λ_j − σ_j(t), or less.
    pub fn reduced_cost(&self, job: usize, start: usize) -> i32 {
        let cost = self.items[job].weight.saturating_mul(self.step).saturating_mul(start as i128);
        let cost = self.scaled(cost) / self.vehicles - i64::from(self.multiplier(job, start));
        cost.min(INFINITY.into()) as i32
    }

    /// Fills g and h, from the last start to the first.
    fn fill(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        let (rows, floor) = (self.total + self.band + 1, self.floor);
        (self.arcs, self.paths) = (vec![Vec::new(); rows], vec![Vec::new(); rows]);
        // For each Q, the best way on if the machine waits for the next batch, or if none follows.
        let mut idle = vec![INFINITY; self.total + 1];
        idle[self.total] = 0;
        for start in (0..rows).rev() {
            let (states, next) = (self.states(start), start + self.batch_time);
            let arcs = self.arcs.get(next).map_or(&[][..], Vec::as_slice);
            if let entered @ [_] = self.prefixes.entered(next, next + 1) {
                idle = (0..)
                    .zip(idle)
                    .map(|(carried, path)| self.after(entered, carried, path))
                    .collect();
            }
            for length in 0..arcs.len() {
                if let Some((batch, rest)) = self.arc(next, length, next) {
                    idle[next - length] = idle[next - length].min(batch + rest);
                }
            }
            // h(t, Q + L) for every Q of this row and every L, where the machine is busy until t.
            let width = states.len().next_multiple_of(BLOCK);
            let entered = self.prefixes.entered(next, next + self.batch_time);
            let rest = |carried| {
                self.path(next, carried).map_or(INFINITY, |path| self.after(entered, carried, path))
            };
            let rests: Vec<_> =
                (states.start..states.start + width + arcs.len()).map(rest).collect();
            let mut row = idle[states.clone()].to_vec();
            row.resize(width, INFINITY);
            convolve(self.level, &mut row, &rests, arcs);
            meter.count_work(width * arcs.len() + rests.len() * self.lookups())?;
            #[cfg(test)]
            assert!(row.iter().chain(arcs).all(|entry| (2 * floor..=INFINITY).contains(entry)));
            self.paths[start] = row[..states.len()].iter().map(|&entry| entry.max(floor)).collect();

            let longest = self.longest.min(start);
            let batches = self.knapsack(start, longest, meter, |_| ())?;
            self.arcs[start] =
                batches.entries[self.capacity * batches.width..][..=longest].to_vec();
        }
        Ok(())
    }

    /// The batches at `start`, up to the `longest`. `watch` sees the knapsack without any job, and
    /// then after each job is added, from the last to the first.
    pub fn knapsack(
        &self,
        start: usize,
        longest: usize,
        meter: &mut Meter,
        mut watch: impl FnMut(&Knapsack),
    ) -> Result<Knapsack, Limit> {
        let width = longest + BLOCK;
        let mut knapsack = Knapsack { entries: vec![INFINITY; (self.capacity + 1) * width], width };
        knapsack.entries.iter_mut().step_by(width).for_each(|empty| *empty = self.batch_multiplier);
        watch(&knapsack);
        let longest_job = self.items.last().map_or(0, |item| item.length);
        for (j, item) in self.items.iter().enumerate().rev() {
            let cost = self.reduced_cost(j, start);
            for size in (1..=self.capacity).rev().filter(|_| item.length <= longest) {
                // The other jobs of the set can have no more lengths than this.
                let lengths = (longest - item.length).min((size - 1) * longest_job) + 1;
                let (smaller, own) = knapsack.entries.split_at_mut(size * width);
                let own = &mut own[item.length..][..lengths.next_multiple_of(BLOCK)];
                convolve(self.level, own, &smaller[(size - 1) * width..], &[cost]);
            }
            meter.count_work(knapsack.entries.len())?;
            watch(&knapsack);
        }
        Ok(knapsack)
    }
}

/// The cheapest sets of some of the jobs, by their greatest size and their exact length.
#[derive(Clone)]
pub struct Knapsack {
    entries: Vec<i32>,
    width: usize,
}

impl Knapsack {
    pub fn least(&self, size: usize, length: usize) -> i64 {
        self.entries[size * self.width + length].into()
    }
}
