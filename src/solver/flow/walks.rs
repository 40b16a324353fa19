//! Pricing the walks over the lags, in integers, and so the Lagrangian bound.

use super::knapsack::Knapsack;
use super::model::{Count, Limit, Model, Step};
use super::multipliers::{FRACTION_BITS, INFINITY, Multipliers};
use crate::system::{Stop, StopReason};

/// A block that costs less than this is not just the multipliers' rounding.
const NEGATIVE: i64 = -1 << (FRACTION_BITS - 6);

/// A walk from lag 0, by its last step.
#[derive(Clone, Copy)]
pub struct Label {
    pub cost: i64,
    step: Step,
    /// The place of the label for the steps before.
    before: Option<usize>,
}

/// The cheapest walks: a first batch and a block for each last length, and a tail for each last lag.
pub struct Walks {
    labels: Vec<Label>,
    pub firsts: Vec<Label>,
    pub blocks: Vec<Label>,
    pub tails: Vec<Label>,
    /// No schedule within the band and the limits has cheaper steps. None if some walks were left out.
    pub bound: Option<i128>,
    pub work: u64,
}

impl Walks {
    /// Bellman and Ford's algorithm, for walks of up to n steps. Once a block costs less than nothing,
    /// it would go round in cycles to the end. From then on only steps that raise the lag are tried.
    pub fn new(
        model: &Model,
        limits: &[Limit],
        multipliers: &Multipliers,
        knapsack: &Knapsack,
        stop: &Stop,
    ) -> Result<Self, StopReason> {
        let prices = Prices::new(model, limits, multipliers, knapsack);
        let label = |cost: i64, step: Step, before: Option<usize>| Label {
            cost: cost + (model.cost(step) << FRACTION_BITS),
            step,
            before,
        };
        let first = |&(length, price): &(usize, i64)| label(price, Step { after: 0, length }, None);
        let firsts: Vec<_> = prices.after(0)[1..].iter().map(first).collect();
        let none = |count: usize| vec![Label { cost: INFINITY, ..firsts[0] }; count + 1];
        let (mut blocks, mut tails, mut best) =
            (none(model.longest), none(model.band), none(model.band));
        let (mut labels, mut frontier) = (Vec::<Label>::new(), vec![(0, 0, None)]);
        let (mut is_exact, mut work) = (true, knapsack.work());
        for _ in 0..model.trips.len() {
            stop.poll()?;
            is_exact = is_exact && (frontier.is_empty() || least(&blocks) > NEGATIVE);
            let mut improved = Vec::new();
            for (lag, cost, place) in frontier {
                let (after, prices) = (lag + 1, prices.after(lag + 1));
                tails[lag] = label(cost + prices[0].1, Step { after, length: 0 }, place);
                for &(length, price) in &prices[1..] {
                    let new = label(cost + price, Step { after, length }, place);
                    match model.lag(new.step) {
                        0 if new.cost < blocks[length].cost => blocks[length] = new,
                        next @ 1..
                            if next <= model.band
                                && new.cost < best[next].cost
                                && (is_exact || next > lag) =>
                        {
                            best[next] = new;
                            improved.push(next);
                        }
                        _ => {}
                    }
                }
                work += 2 * prices.len() as u64;
            }
            improved.sort_unstable();
            improved.dedup();
            let places = improved.iter().zip(labels.len()..);
            frontier = places.map(|(&lag, place)| (lag, best[lag].cost, Some(place))).collect();
            labels.extend(improved.iter().map(|&lag| best[lag]));
        }

        // A schedule is a first batch, fewer than n blocks and a tail.
        let all_blocks = model.trips.len() as i128 * i128::from(least(&blocks).min(0));
        let walks = i128::from(least(&firsts)) + all_blocks + i128::from(least(&tails));
        let bound =
            is_exact.then(|| -(-(walks + multipliers.total(model, limits)) >> FRACTION_BITS));
        Ok(Self { labels, firsts, blocks, tails, bound, work })
    }

    pub fn steps(&self, last: &Label) -> Vec<Step> {
        let labels = std::iter::successors(Some(last), |label| Some(&self.labels[label.before?]));
        let mut steps: Vec<_> = labels.map(|label| label.step).collect();
        steps.reverse();
        steps
    }
}

fn least(labels: &[Label]) -> i64 {
    labels.iter().map(|label| label.cost).fold(INFINITY, i64::min)
}

/// For each greatest `after` of a count: the end and each length that a batch can have, with g less what
/// the limits pay.
struct Prices(Vec<(usize, Vec<(usize, i64)>)>);

impl Prices {
    fn new(
        model: &Model,
        limits: &[Limit],
        multipliers: &Multipliers,
        knapsack: &Knapsack,
    ) -> Self {
        let edge =
            |limit: &Limit| if let Count::Steps(most) = limit.count { most.after } else { 0 };
        let mut edges: Vec<_> = limits.iter().map(edge).chain([usize::MAX]).collect();
        edges.sort_unstable();
        edges.dedup();
        let price = |step: Step| {
            let paid = multipliers.for_limits(limits, |count| count.has_step(step));
            (step.length, knapsack.cheapest(step.length) - paid)
        };
        let lengths = || (0..=model.longest).filter(|&length| knapsack.cheapest(length) < INFINITY);
        let prices =
            |after: usize| (after, lengths().map(|length| price(Step { after, length })).collect());
        Self(edges.into_iter().map(prices).collect())
    }

    fn after(&self, after: usize) -> &[(usize, i64)] {
        &self.0[self.0.partition_point(|&(edge, _)| edge < after)].1
    }
}
