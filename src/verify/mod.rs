//! The checkers of schedules and of certificates, and the brute force. They share no cost code with
//! the model or the solver, so that one mistake cannot pass as two results that agree.

mod brute_force;
mod certificate;
mod check;
#[cfg(test)]
mod paper_tests;

pub use brute_force::{allows_brute_force, brute_force, suits_brute_force};
pub use certificate::{
    Branch, Certificate, Checker, Limit, TimedMultipliers, Unproved, check_certificate,
};
pub use check::{Violation, check, check_cost, check_each_job_once, earliest_starts};

use crate::model::{BatchCost, Instance};

/// α(b), for b from 1 to n. An instance is only built if α(n) is in range.
fn fee(instance: &Instance, batches: usize) -> u128 {
    match instance.batch_cost() {
        BatchCost::Linear(rate) => rate * batches as u128,
        BatchCost::Table(fees) => fees[batches - 1],
    }
}
