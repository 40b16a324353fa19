//! What the audits of many results come to.

use std::collections::BTreeMap;

use super::bound::BoundCheck;

/// What the audit of a study, or of a file of results, found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tally {
    /// Each with its place and cause.
    pub faults: Vec<String>,
    /// The lower bounds of the user's programs that a schedule beats. No result rests on them.
    pub false_claims: Vec<String>,
    /// The solves that passed, also those that the tables do not now show.
    pub solves: usize,
    /// Those of them that were also held against the brute force.
    pub enumerated: usize,
    /// The runs of heuristics that passed.
    pub heuristic_runs: usize,
    /// The runs of lower bounds that passed.
    pub bound_runs: usize,
    /// The instances whose lower bounds a certificate proved.
    pub by_certificate: usize,
    /// Those whose lower bounds the brute force proved.
    pub by_brute_force: usize,
    /// The others that have run, counted by the reason why they were not checked.
    pub not_checked: BTreeMap<String, usize>,
    /// Those of them that a limit left unchecked. The rest were passed over, or have a fault.
    pub stopped: usize,
    /// Those that have not run, or claim no bound.
    pub missing: usize,
    /// Those that are claimed to be solved to optimality.
    pub optima: usize,
    /// Those of them whose lower bound was proved.
    pub confirmed_optima: usize,
}

impl Tally {
    /// Whether there is no fault, every instance has run, and all its bounds were proved again.
    pub fn is_sound(&self) -> bool {
        self.faults.is_empty() && self.not_checked.is_empty() && self.missing == 0
    }

    /// Counts an instance. `whose` follows the reason why its bound was not checked.
    pub(crate) fn count_bound(&mut self, check: &BoundCheck, whose: &str) {
        self.missing += usize::from(*check == BoundCheck::NotClaimed);
        self.by_certificate += usize::from(*check == BoundCheck::Certificate);
        self.by_brute_force += usize::from(*check == BoundCheck::BruteForce);
        self.stopped += usize::from(matches!(check, BoundCheck::Stopped(_)));
        // What follows a semicolon is particular to the instance.
        if let Some(why) = check.why_unchecked().and_then(|why| why.split(';').next()) {
            *self.not_checked.entry(format!("{why}{whose}")).or_default() += 1;
        }
    }

    pub(crate) fn count_optimum(&mut self, check: &BoundCheck) {
        self.optima += 1;
        self.confirmed_optima += usize::from(check.is_proof());
    }

    pub(crate) fn unchecked(&self) -> usize {
        self.not_checked.values().sum()
    }
}
