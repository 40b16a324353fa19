//! How high the next proof aims. Its *height* is its tentative bound less the root bound, and its
//! work is taken to grow as a power of that.

use crate::solver::parameters::Parameters;

/// The power until two proofs have shown better, and the range of those that are believed.
const FIRST_EXPONENT: f64 = 4.0;
const EXPONENTS: (f64, f64) = (2.0, 16.0);
/// Less than this share of the gap is no guide to the next height.
const LEAST_HEIGHT: f64 = 1.0 / 64.0;
/// Before any proof, proving what the last dive has proved is taken to be this much cheaper.
const DIVE_WORK_PER_PROOF: u64 = 16;

#[derive(Clone, Copy)]
pub struct Deepening {
    exponent: f64,
    /// The last proof's height, if it was reached, and its work.
    reached: Option<u128>,
    work: u64,
    has_proved: bool,
}

impl Default for Deepening {
    fn default() -> Self {
        Self { exponent: FIRST_EXPONENT, reached: None, work: 1, has_proved: false }
    }
}

impl Deepening {
    /// The next height above what is `proved`, and about its work. That is `proof_growth` times the
    /// last proof's, or than the `least_work`; or what the whole `gap` takes, if that is near.
    pub fn next(
        &self,
        proved: u128,
        gap: u128,
        least_work: u64,
        growths: &Parameters,
    ) -> (u128, u64) {
        let base = (proved as f64).max(LEAST_HEIGHT * gap as f64);
        let work_at = |height: f64| self.work as f64 * (height / base).powf(self.exponent);
        let last = self.work.max(least_work) as f64;
        if work_at(gap as f64) <= growths.last_proof_growth * last {
            return (gap, self.work.max(work_at(gap as f64) as u64));
        }
        let work = growths.proof_growth * last;
        let height = base * (work / self.work as f64).powf(self.exponent.recip());
        ((height as u128).max(proved + 1).min(gap), work as u64)
    }

    pub fn note_dive(&mut self, work: u64) {
        if !self.has_proved {
            self.work = (work / DIVE_WORK_PER_PROOF).max(1);
        }
    }

    /// A proof that has failed suggests a steeper growth, so the next aims lower.
    pub fn note_proof(&mut self, height: u128, work: u64, is_reached: bool) {
        if !is_reached {
            self.exponent *= 1.5;
        } else if let Some(last) = self.reached.filter(|&last| last > 0) {
            let growth = work.max(1) as f64 / self.work as f64;
            self.exponent = growth.ln() / (height as f64 / last as f64).ln().max(0.01);
        }
        self.exponent = self.exponent.clamp(EXPONENTS.0, EXPONENTS.1);
        (self.reached, self.work, self.has_proved) =
            (is_reached.then_some(height), work.max(1), true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two proofs whose work grew as the cube of their height.
    fn cubic() -> Deepening {
        let mut deepening = Deepening::default();
        deepening.note_proof(1000, 1000, true);
        deepening.note_proof(2000, 8000, true);
        deepening
    }

    #[test]
    fn eight_times_the_work_doubles_the_height_under_a_cube() {
        let (height, work) = cubic().next(2000, 100_000, 1, &Parameters::default());
        assert!(height.abs_diff(4000) <= 1 && work == 64_000, "{height} {work}");
    }

    #[test]
    fn a_gap_within_fifty_times_the_work_is_aimed_at() {
        let (height, work) = cubic().next(2000, 6000, 1, &Parameters::default());
        assert!(height == 6000 && work.abs_diff(27 * 8000) <= 1, "{height} {work}");
    }

    #[test]
    fn a_failed_proof_is_followed_by_a_lower_one() {
        let mut deepening = cubic();
        deepening.note_proof(4000, 1 << 20, false);
        let (height, _) = deepening.next(2000, 100_000, 1, &Parameters::default());
        assert!((2001..4000).contains(&height), "{height}");
    }
}
