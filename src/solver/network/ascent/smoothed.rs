//! The function that a round of dual ascent climbs: the Lagrangian bound on the restricted network,
//! with a soft minimum in place of each minimum.

use super::prices;
use super::restricted::Restricted;
use crate::solver::lagrange::soft_minimum;
use crate::solver::network::dual::Dual;

/// The fees' soft minimum is this many times as warm as the paths', since μ moves in larger steps.
const FEE_TEMPERATURES: f64 = 5.0;

pub struct SmoothedBound<'a> {
    pub restricted: &'a mut Restricted,
    pub temperature: f64,
    /// Each count of batches with its fees, if μ is to move; and the most that μ may be.
    pub fees: Vec<(f64, f64)>,
    pub most_batch_charge: f64,
    /// The gradient at the last point.
    pub slopes: Dual,
    pub evaluations: u64,
}

impl SmoothedBound<'_> {
    /// The value at `dual`, but for a constant.
    pub fn at(&mut self, dual: &Dual) -> f64 {
        self.evaluations += 1;
        let (path, uses) = self.restricted.smoothed(&prices::of(dual), self.temperature);
        prices::gradient(uses, &mut self.slopes);
        path + dual.jobs.iter().sum::<f64>() + self.unseen_fees(dual.batch)
    }

    /// The soft minimum of α(b) − μ·b, less a penalty for a μ out of range.
    fn unseen_fees(&mut self, charge: f64) -> f64 {
        if self.fees.is_empty() {
            return 0.0;
        }
        let temperature = FEE_TEMPERATURES * self.temperature;
        let owed = |&(count, fees): &(f64, f64)| (fees - charge * count) / temperature;
        let mut shares: Vec<_> = self.fees.iter().map(owed).collect();
        let value = temperature * soft_minimum(&mut shares);
        let count: f64 =
            self.fees.iter().zip(shares).map(|((count, _), share)| count * share).sum();
        let outside = charge - charge.clamp(0.0, self.most_batch_charge);
        self.slopes.batch -= count + outside / temperature;
        value - outside * outside / temperature / 2.0
    }
}
