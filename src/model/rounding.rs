//! Rounding an instance's numbers: on request, or because floats are too fine for exact costs.

use super::{BatchCost, Decimal, Instance, InstanceError, InstanceSpec, JobSpec};

/// The key of `meta` that records a rounding, so that it stays with the instance in every file.
const ROUNDED_TO: &str = "rounded_to_decimals";

/// The digits of a float that are taken as meant. The rest is the noise of its arithmetic.
const MEANT_DIGITS: u32 = 12;

impl Instance {
    /// The decimals to which the numbers were rounded as they were read, if that changed any.
    pub(crate) fn rounded_to(&self) -> Option<u32> {
        self.meta.get(ROUNDED_TO)?.as_u64()?.try_into().ok()
    }

    /// A sentence for results, if the numbers were rounded.
    pub(crate) fn rounding(&self) -> Option<String> {
        let decimals = self.rounded_to()?;
        let plural = if decimals == 1 { "" } else { "s" };
        Some(format!("the input was rounded to {decimals} decimal{plural}"))
    }
}

impl InstanceSpec {
    fn numbers(&mut self) -> impl Iterator<Item = &mut Decimal> {
        let fees = match &mut self.batch_cost {
            BatchCost::Linear(rate) => std::slice::from_mut(rate),
            BatchCost::Table(fees) => fees,
        };
        let jobs = self.jobs.iter_mut().flat_map(|job| [&mut job.transport, &mut job.weight]);
        jobs.chain(fees).chain([&mut self.batch_time, &mut self.return_time])
    }

    /// Rounds to the decimals that were `asked`, and further if costs have no room for the noise of
    /// floats.
    pub(crate) fn round_to_fit(&mut self, asked: Option<u32>) {
        asked.inspect(|&decimals| self.round(decimals));
        self.decimals_that_fit().inspect(|&decimals| self.round(decimals));
    }

    /// Rounds every time, weight and batch cost, half up.
    fn round(&mut self, decimals: u32) {
        let finer = self.numbers().filter(|number| number.places() > decimals);
        let has_changed = finer.map(|number| *number = number.rounded(decimals)).count() > 0;
        if has_changed {
            self.meta.insert(ROUNDED_TO.to_owned(), decimals.into());
        }
    }

    /// The most decimals that costs have room for, if floats were written out with more, and
    /// only their noise is lost by it.
    fn decimals_that_fit(&mut self) -> Option<u32> {
        if !self.numbers().any(|number| number.is_long()) {
            return None;
        }
        let finest = self.numbers().map(|number| number.places()).max()?;
        let fits = |&decimals: &u32| {
            let jobs = self.jobs.iter().map(|job| JobSpec::new(job.transport, job.weight));
            let mut trial = Self::new(1, self.batch_time, self.return_time, jobs.collect());
            trial.batch_cost = self.batch_cost.clone();
            trial.round(decimals);
            trial.build().err() != Some(InstanceError::TooLarge)
        };
        if fits(&finest) {
            return None;
        }
        let fitting = (0..finest).collect::<Vec<_>>().partition_point(fits);
        let meant = |number: &mut Decimal| match number.is_long() {
            true => number.places_within(MEANT_DIGITS),
            false => number.places(),
        };
        let needed = self.numbers().map(meant).max()?;
        (fitting as u32).checked_sub(1).filter(|&decimals| decimals >= needed)
    }
}
