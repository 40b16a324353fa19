//! The knapsacks of a restricted network, each with a few of its solutions written out.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::solver::lagrange::{add, soft_minimum};
use crate::solver::parallel;

/// A set stays for the next round if this share of the paths has used it.
const KEPT_FLOW: f64 = 0.000125;
/// The choices are cut into parts for the threads, of at least so many sets.
const SETS_PER_PART: usize = 1000;
const MOST_PARTS: usize = 32;

/// A knapsack: the batch with a start and a length, or the prefix with a period and a Q.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Choice {
    Batch(u32, u32),
    Prefix(u32, u32),
}

/// Sets of jobs, each for one choice.
#[derive(Clone, Default)]
pub struct Sets {
    sets: Vec<Set>,
    /// The places of the prices that each set is paid.
    terms: Vec<u32>,
}

#[derive(Clone)]
struct Set {
    /// With a hash of its terms.
    key: (Choice, u32),
    terms: Range<u32>,
    /// Without any multiplier but π.
    cost: f64,
}

impl Sets {
    pub fn push(&mut self, choice: Choice, cost: f64, terms: impl Iterator<Item = u32>) {
        let first = self.terms.len();
        self.terms.extend(terms);
        let key = (choice, FxBuildHasher.hash_one(&self.terms[first..]) as u32);
        self.sets.push(Set { key, terms: first as u32..self.terms.len() as u32, cost });
    }

    fn iter(&self) -> impl Iterator<Item = (&Set, &[u32])> {
        self.sets.iter().map(|set| (set, at(&self.terms, &set.terms)))
    }
}

/// Sorted choices, with their sets.
#[derive(Clone, Default)]
pub struct Choices {
    pub keys: Vec<Choice>,
    /// The places of the prices that any set is paid. The parts know a price by its rank here.
    pub places: Vec<u32>,
    parts: Vec<Part>,
}

#[derive(Clone, Default)]
struct Part {
    sets: Sets,
    /// The sets of each choice.
    choices: Vec<Range<u32>>,
    /// Each set's share of its choice, and then of all paths.
    shares: Vec<f64>,
    uses: Vec<f64>,
}

impl Choices {
    /// The `new` sets, and those of these that paths have used. There are this many `prices`.
    pub fn renewed(mut self, new: &[Sets], prices: usize) -> Self {
        let terms = self.parts.iter_mut().flat_map(|part| &mut part.sets.terms);
        terms.for_each(|rank| *rank = self.places[*rank as usize]);
        let old = self.parts.iter().flat_map(|part| part.sets.iter().zip(&part.shares));
        let kept = old.filter(|&(_, &share)| share > KEPT_FLOW).map(|(set, _)| set);
        let mut all: Vec<_> = kept.chain(new.iter().flat_map(Sets::iter)).collect();
        all.sort_by_key(|(set, _)| set.key);
        all.dedup_by_key(|(set, _)| set.key);

        let (mut choices, mut ranks) = (Self::default(), vec![None; prices]);
        let most_sets = SETS_PER_PART.max(all.len() / MOST_PARTS);
        for alike in all.chunk_by(|a, b| a.0.key.0 == b.0.key.0) {
            if choices.parts.last().is_none_or(|part| part.shares.len() >= most_sets) {
                choices.parts.push(Part::default());
            }
            let part = choices.parts.last_mut().expect("there is one now");
            let Sets { sets, terms } = &mut part.sets;
            part.choices.push(sets.len() as u32..(sets.len() + alike.len()) as u32);
            for &(set, own) in alike {
                let first = terms.len() as u32;
                terms.extend(own.iter().map(|&place| {
                    *ranks[place as usize].get_or_insert_with(|| {
                        choices.places.push(place);
                        choices.places.len() as u32 - 1
                    })
                }));
                sets.push(Set { terms: first..terms.len() as u32, ..*set });
            }
            part.shares.resize(sets.len(), 0.0);
            choices.keys.push(alike[0].0.key.0);
        }
        choices
    }

    /// The work of [`Self::soft_minima`] and [`Self::uses`].
    pub fn work(&self) -> u64 {
        self.parts
            .iter()
            .map(|part| 12 * part.shares.len() + 2 * part.sets.terms.len())
            .sum::<usize>() as u64
    }

    pub fn bytes(&self) -> u64 {
        let own = |part: &Part| {
            (size_of::<Set>() + 16) * part.shares.len()
                + 4 * part.sets.terms.len()
                + 8 * part.uses.len()
        };
        self.parts.iter().map(own).sum::<usize>() as u64
    }

    /// For each choice, the soft minimum of its sets' reduced costs, in units of the `temperature`.
    pub fn soft_minima(&mut self, prices: &[f64], temperature: f64) -> Vec<f64> {
        let prices: Vec<_> = self.places.iter().map(|&place| prices[place as usize]).collect();
        let coldness = temperature.recip();
        let minima = |_: &mut (), Part { sets, choices, shares, .. }: &mut Part| {
            for (share, (set, terms)) in shares.iter_mut().zip(sets.iter()) {
                *share = (set.cost - sum_at(&prices, terms)) * coldness;
            }
            choices.iter().map(|own| soft_minimum(at_mut(shares, own))).collect::<Vec<_>>()
        };
        parallel::map(self.parts.iter_mut(), 1, minima).concat()
    }

    /// How often a path is paid each of the `prices`, if these `flows` of the paths make each choice.
    pub fn uses(&mut self, mut flows: &[f64], prices: usize) -> Vec<f64> {
        let count = self.places.len();
        let parts = self
            .parts
            .iter_mut()
            .map(|part| (flows.split_off(..part.choices.len()).unwrap_or_default(), part));
        parallel::map(parts, 1, |_: &mut (), (flows, Part { sets, choices, shares, uses })| {
            uses.clear();
            uses.resize(count, 0.0);
            for (own, flow) in choices.iter().zip(flows) {
                for (set, share) in at(&sets.sets, own).iter().zip(at_mut(shares, own)) {
                    *share *= flow;
                    add_at(uses, at(&sets.terms, &set.terms), *share);
                }
            }
        });
        let (mut sums, mut uses) = (vec![0.0; count], vec![0.0; prices]);
        self.parts.iter().for_each(|part| add(&mut sums, 1.0, &part.uses));
        self.places.iter().zip(sums).for_each(|(&place, sum)| uses[place as usize] = sum);
        uses
    }
}

#[inline]
pub fn sum_at(values: &[f64], places: &[u32]) -> f64 {
    places.iter().map(|&place| values[place as usize]).sum()
}

/// Adds a `share` of the paths at all these `places`, unless it is negligible.
#[inline]
pub fn add_at(values: &mut [f64], places: &[u32], share: f64) {
    if share > 1e-7 {
        places.iter().for_each(|&place| values[place as usize] += share);
    }
}

#[inline]
pub fn at<'a, T>(values: &'a [T], range: &Range<u32>) -> &'a [T] {
    &values[range.start as usize..range.end as usize]
}

#[inline]
pub fn at_mut<'a, T>(values: &'a mut [T], range: &Range<u32>) -> &'a mut [T] {
    &mut values[range.start as usize..range.end as usize]
}
