//! The hunt for the instance on which a heuristic does worst.
//!
//! A hunt is many independent rounds of annealing, each with a stream of its own, so the best of
//! the first k rounds is the same on any number of threads. The best instance is then shrunk.

mod error;
mod genome;
mod judge;
mod options;
mod shrink;
mod worst_case;

use std::io;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

pub use error::{Failures, HuntError};
pub use options::{HuntOptions, MOST_JOBS, Objective};
pub use worst_case::WorstCase;

use super::random::Stream;
use crate::system::resources;
use genome::Genome;
use judge::{Judge, Rated, Verdict};

/// The share of a time limit that the search may take. Shrinking has the rest.
const SEARCH_SHARE: f64 = 0.85;
/// Steps for each job in the shortest rounds.
const STEPS_PER_JOB: usize = 150;
/// The loss of score that a round easily accepts, at its start and at its end.
const HOT: f64 = 0.02;
const COLD: f64 = 0.0002;

/// Where a hunt stands.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct HuntProgress {
    /// The objective's best value so far.
    pub best: f64,
    /// How many instances have been rated.
    pub rated: u64,
}

/// Searches for the instance on which a heuristic does worst against the proved optimum.
///
/// The hunt's threads call `watch` after each instance, one at a time, so it must be quick.
pub fn hunt(
    options: &HuntOptions,
    watch: &(dyn Fn(HuntProgress) + Sync),
) -> Result<WorstCase, HuntError> {
    options.check().map_err(HuntError::Options)?;
    let threads = options.threads.unwrap_or_else(resources::default_threads);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(io::Error::other)?;
    let memory = resources::memory_for_solving(resources::default_memory(), threads * options.jobs);
    let judge = Judge::new(options, memory / threads as u64);
    let search = Search { judge: &judge, next_round: 0.into(), best: None.into(), watch };
    // Unlike tasks, these loops cannot be stolen by a thread that is waiting inside a solve.
    pool.broadcast(|_| search.work());
    let best = search.best.into_inner().unwrap_or_else(PoisonError::into_inner);
    let best = best.map(|(_, found)| {
        let shrunk = pool.install(|| shrink::shrink(&judge, &found, options.tolerance.to_f64()));
        [found, shrunk]
    });
    match (best, judge.finish()?) {
        (Some(best), (rated, failures)) => WorstCase::new(options, best, rated, failures),
        _ if options.interrupt.is_raised() => Err(HuntError::Interrupted),
        (None, (_, Some(failures))) => Err(HuntError::NeverAnswered(Box::new(failures))),
        (None, (_, None)) => Err(HuntError::NothingRated),
    }
}

struct Search<'a> {
    judge: &'a Judge<'a>,
    next_round: AtomicU64,
    /// With the round that found it, because the earlier round wins a tie.
    best: Mutex<Option<(u64, Rated)>>,
    watch: &'a (dyn Fn(HuntProgress) + Sync),
}

impl Search<'_> {
    fn work(&self) {
        loop {
            let round = self.next_round.fetch_add(1, Ordering::Relaxed);
            if self.judge.options.rounds.is_some_and(|rounds| round >= rounds)
                || !self.anneal(round)
            {
                return;
            }
        }
    }

    /// False if the search must end.
    fn anneal(&self, round: u64) -> bool {
        let options = self.judge.options;
        let mut stream = Stream::new(&format!("hunt-s{}-r{round}", options.seed));
        // No one length suits every heuristic, so lengths go 1, 2, 1, 4, 1, 2, 1, 8, …
        let steps = (STEPS_PER_JOB * options.jobs) << (round + 1).trailing_zeros().min(6);
        let mut current = (Genome::random(options, &mut stream), f64::NEG_INFINITY);
        for step in 0..steps {
            let next = current.0.neighbour(options, &mut stream);
            let temperature = HOT * (COLD / HOT).powf(step as f64 / steps as f64);
            let least = current.1 + temperature * (1.0 - stream.fraction()).ln();
            match self.judge.rate(next.candidate(options), SEARCH_SHARE) {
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
        (self.watch)(HuntProgress { best: held.score, rated: self.judge.rated() });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiments::heuristic::{Heuristic, Proposal};
    use crate::verify::brute_force;

    fn against(heuristic: Result<Heuristic, String>) -> Result<WorstCase, HuntError> {
        let heuristic = heuristic.unwrap();
        hunt(&HuntOptions { heuristic, rounds: Some(1), ..HuntOptions::new(2, 2) }, &|_| {})
    }

    #[test]
    fn a_closure_is_attacked() {
        // Two jobs that arrive at once, with all the weight on the second, wait twice as long.
        let apart = Heuristic::closure("apart", "", |instance, _| {
            Ok(Proposal::Batches((0..instance.jobs().len()).map(|job| vec![job]).collect()).into())
        });
        let worst = against(apart).unwrap();
        assert!(worst.ratio() > 1.9 && worst.failures.is_none() && worst.share.is_none());
        assert_eq!(worst.optimum, brute_force(&worst.instance));
    }

    #[test]
    fn a_closure_that_always_fails_ends_the_hunt_with_its_message() {
        let error = against(Heuristic::closure("no", "", |_, _| Err("no luck".into())));
        assert!(
            matches!(error, Err(HuntError::NeverAnswered(first)) if first.message == "no luck")
        );
    }

    #[test]
    fn options_out_of_range_are_refused() {
        for (jobs, capacity) in [(0, 2), (MOST_JOBS + 1, 2), (3, 0)] {
            let error = hunt(&HuntOptions::new(jobs, capacity), &|_| {});
            assert!(matches!(error, Err(HuntError::Options(_))));
        }
    }
}
