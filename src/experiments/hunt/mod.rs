//! The hunt for the instance on which a heuristic does worst.
//!
//! A hunt is many independent rounds of annealing, each with a stream of its own, so the best of
//! the first k rounds is the same on any number of threads. The best instance is then shrunk.

mod genome;
mod judge;
mod shrink;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

pub use judge::{Failures, Fee, HuntError, Objective, Rated, Target};

use super::random::Stream;
use crate::budget::Interrupt;
use genome::Genome;
use judge::{Judge, Verdict};

/// The share of a time limit that the search may take. Shrinking has the rest.
const SEARCH_SHARE: f64 = 0.85;
/// Steps for each job in the shortest rounds.
const STEPS_PER_JOB: usize = 150;
/// The loss of score that a round easily accepts, at its start and at its end.
const HOT: f64 = 0.02;
const COLD: f64 = 0.0002;

/// How long and how widely to search.
#[derive(Clone, Debug)]
pub struct Plan {
    pub seed: u64,
    pub rounds: Option<u64>,
    pub time_limit: Option<Duration>,
    pub threads: usize,
    /// Bytes for all solves together.
    pub memory_limit: u64,
    /// The fraction of the best score that shrinking may give up.
    pub tolerance: f64,
    pub interrupt: Interrupt,
}

/// What a hunt found.
#[derive(Debug)]
pub struct Catch {
    /// The best instance of the search, and what shrinking made of it; `None` if none was rated.
    pub best: Option<(Rated, Rated)>,
    /// The instances that were rated against a proven optimum.
    pub rated: u64,
    pub failures: Option<Failures>,
}

/// Tells `watch` the best score so far and the number of instances rated.
pub fn hunt(
    target: &Target,
    plan: &Plan,
    watch: &(dyn Fn(f64, u64) + Sync),
) -> Result<Catch, HuntError> {
    let judge = Judge::new(target, plan);
    let search = Search { judge: &judge, plan, next_round: 0.into(), best: None.into(), watch };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(plan.threads).build()?;
    // Unlike tasks, these loops cannot be stolen by a thread that is waiting inside a solve.
    pool.broadcast(|_| search.work());
    let best = search.best.into_inner().unwrap_or_else(PoisonError::into_inner);
    let best = best.map(|(_, found)| {
        let shrunk = pool.install(|| shrink::shrink(&judge, &found, plan.tolerance));
        (found, shrunk)
    });
    let (rated, failures) = judge.finish()?;
    Ok(Catch { best, rated, failures })
}

struct Search<'a> {
    judge: &'a Judge<'a>,
    plan: &'a Plan,
    next_round: AtomicU64,
    /// With the round that found it, because the earlier round wins a tie.
    best: Mutex<Option<(u64, Rated)>>,
    watch: &'a (dyn Fn(f64, u64) + Sync),
}

impl Search<'_> {
    fn work(&self) {
        loop {
            let round = self.next_round.fetch_add(1, Ordering::Relaxed);
            if self.plan.rounds.is_some_and(|rounds| round >= rounds) || !self.anneal(round) {
                return;
            }
        }
    }

    /// False if the search must end.
    fn anneal(&self, round: u64) -> bool {
        let target = self.judge.target;
        let mut stream = Stream::new(&format!("hunt-s{}-r{round}", self.plan.seed));
        // No one length suits every target, so lengths go 1, 2, 1, 4, 1, 2, 1, 8, …
        let steps = (STEPS_PER_JOB * target.jobs) << (round + 1).trailing_zeros().min(6);
        let mut current = (Genome::random(target, &mut stream), f64::NEG_INFINITY);
        for step in 0..steps {
            let next = current.0.neighbour(target, &mut stream);
            let temperature = HOT * (COLD / HOT).powf(step as f64 / steps as f64);
            let least = current.1 + temperature * (1.0 - stream.fraction()).ln();
            match self.judge.rate(next.candidate(target), SEARCH_SHARE) {
                Verdict::Stop => return false,
                Verdict::Rated(rated) => {
                    if rated.score >= least {
                        current = (next, rated.score);
                    }
                    self.offer(round, *rated);
                }
                // Until there is a rated instance to stay on, any other is worth a try.
                Verdict::Unrated if current.1.is_infinite() => current.0 = next,
                Verdict::Unrated => {}
            }
        }
        true
    }

    fn offer(&self, round: u64, rated: Rated) {
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        let (holder, held) = best.get_or_insert_with(|| (round, rated.clone()));
        if rated.score > held.score || (rated.score == held.score && round < *holder) {
            (*holder, *held) = (round, rated);
        }
        (self.watch)(held.score, self.judge.rated());
    }
}
