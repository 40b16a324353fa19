//! Time-dependent multipliers as floats, for the dual ascent.
//!
//! A job's σ is 0 in its *home* period, where it is cheapest to start. Each other period of its
//! window has a *jump*: what σ is there, less what it is one period nearer home. So a job pays a jump
//! in each period that it enters late, or for which it has started early.

use std::ops::Range;
use std::sync::Arc;

/// In all the dual ascent's vectors.
pub const BYTES_PER_JUMP: u64 = 300;

#[derive(Clone, Debug, Default)]
pub struct Jumps {
    /// For each job, or for none. Identical jobs share their jumps.
    pub windows: Arc<[Window]>,
    pub values: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Window {
    pub periods: Range<usize>,
    pub home: usize,
    /// The place of its first period among the values.
    pub place: usize,
}

impl Window {
    /// The place of a `period` away from home.
    pub fn place(&self, period: usize) -> Option<usize> {
        let is_away = period != self.home && self.periods.contains(&period);
        is_away.then(|| self.place + period - self.periods.start)
    }

    /// The jump that the job pays on entering `period`, if it `has_started` or not.
    pub fn jump(&self, period: usize, has_started: bool) -> Option<usize> {
        let pays = has_started == (period <= self.home);
        self.place(period - usize::from(has_started)).filter(|_| pays)
    }

    /// Its values before home, and after.
    pub fn sides<'a>(&self, values: &'a mut [f64]) -> (&'a mut [f64], &'a mut [f64]) {
        let own = &mut values[self.place..][..self.periods.len()];
        let (early, others) = own.split_at_mut(self.home - self.periods.start);
        (early, &mut others[1..])
    }
}

impl Jumps {
    fn distinct(&self) -> impl Iterator<Item = &Window> {
        self.windows.chunk_by(|a, b| a.place == b.place).map(|alike| &alike[0])
    }

    /// Turns jumps into the values of σ.
    pub fn sum_from_home(&self, values: &mut [f64]) {
        for window in self.distinct() {
            let (early, late) = window.sides(values);
            accumulate(early.iter_mut().rev());
            accumulate(late.iter_mut());
        }
    }

    /// The transpose of [`Self::sum_from_home`].
    pub fn sum_towards_home(&self, values: &mut [f64]) {
        for window in self.distinct() {
            let (early, late) = window.sides(values);
            accumulate(early.iter_mut());
            accumulate(late.iter_mut().rev());
        }
    }
}

fn accumulate<'a>(values: impl Iterator<Item = &'a mut f64>) {
    values.fold(0.0, |sum, value| {
        *value += sum;
        *value
    });
}
