//! Multipliers σ_j that change from period to period, and the *prefix knapsacks* that make up for it:
//!
//! ```text
//! k(r, Q) = min Σ_{j∈R} (σ_j(r) − σ_j(r − 1))  over sets R with q(R) = T − Q
//! ```

use fearless_simd::Level;
use serde::{Deserialize, Serialize};

use super::kernel::{BLOCK, INFINITY, convolve};
use super::meter::{Limit, Meter};
use crate::model::Decimal;

/// The most that the jobs' greatest |σ_j| add up to, scaled.
pub const SWING: i32 = 1 << 26;

/// σ_j for each job, in input order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TimedMultipliers {
    /// The table's steps in a period.
    pub period: u32,
    /// The cost that a value of 1 stands for.
    pub unit: Decimal,
    /// A job's first period, and its values from there on. At each end the last change goes on.
    pub jobs: Vec<(u32, Vec<i32>)>,
}

/// The default has σ = 0.
#[derive(Default)]
pub struct Prefixes {
    period: usize,
    /// For each period: σ by job, and k by T − Q.
    multipliers: Vec<Vec<i32>>,
    least: Vec<Vec<i32>>,
}

impl Prefixes {
    /// For so many `rows`, and `jobs` with their places in the input and their lengths.
    /// `scaled` takes a number of the hints' units there.
    pub fn new(
        hints: &TimedMultipliers,
        (jobs, rows): (&[(usize, usize)], usize),
        scaled: impl Fn(i64) -> i64,
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        let (period, n) = (hints.period as usize, jobs.len());
        if period == 0 || hints.jobs.len() != n {
            return Ok(Self::default());
        }
        let (periods, total) = (rows.div_ceil(period), jobs.iter().map(|job| job.1).sum::<usize>());
        meter.reserve(periods as u64 * 4 * (n + total + 2 * BLOCK + 20) as u64)?;
        let most = i64::from(SWING) / n as i64;
        let multiplier = |position: usize, period| {
            scaled(value(&hints.jobs[position], period)).clamp(-most, most) as i32
        };
        let in_period = |period| jobs.iter().map(|job| multiplier(job.0, period)).collect();
        let multipliers: Vec<Vec<_>> = (0..periods).map(in_period).collect();

        let (level, mut least) = (Level::new(), vec![Vec::new()]);
        for pair in multipliers.windows(2) {
            let (mut own, mut reach) = (vec![INFINITY; total + 1 + BLOCK], 1);
            own[0] = 0;
            for (j, &(_, length)) in jobs.iter().enumerate() {
                let without = own[..reach + BLOCK].to_vec();
                let with = &mut own[length..][..reach.next_multiple_of(BLOCK)];
                convolve(level, with, &without, &[pair[1][j] - pair[0][j]]);
                reach += length;
            }
            meter.count_work(n * total / 8 + n)?;
            least.push(own);
        }
        Ok(Self { period, multipliers, least })
    }

    pub fn bytes(&self) -> u64 {
        self.multipliers.iter().chain(&self.least).map(|own| 4 * own.len() as u64).sum()
    }

    /// The last period has no end.
    fn period(&self, row: usize) -> usize {
        row.checked_div(self.period).map_or(0, |period| period.min(self.least.len() - 1))
    }

    /// σ_j in `row`.
    pub fn multiplier(&self, job: usize, row: usize) -> i32 {
        self.multipliers.get(self.period(row)).map_or(0, |own| own[job])
    }

    /// The knapsacks of the periods that begin after the row `from` and by the row `to`.
    pub fn entered(&self, from: usize, to: usize) -> &[Vec<i32>] {
        self.least.get(self.period(from) + 1..=self.period(to)).unwrap_or_default()
    }
}

/// What the jobs of this length `left` pay in some `knapsacks`, at least.
pub fn paid(knapsacks: &[Vec<i32>], left: usize) -> i64 {
    knapsacks.iter().map(|least| i64::from(least[left])).sum()
}

fn value((first, values): &(u32, Vec<i32>), period: usize) -> i64 {
    let at = |place: i64| values.get(place as usize).map_or(0, |&value| i64::from(value));
    let place = period as i64 - i64::from(*first);
    let known = place.clamp(0, (values.len() as i64 - 2).max(0));
    (at(known + 1) - at(known)).saturating_mul(place - known).saturating_add(at(known))
}
