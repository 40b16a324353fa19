//! Whether a schedule is feasible, and what it costs, straight from the problem's definition.

use super::fee;
use crate::model::{Decimal, Instance, Schedule};

/// Why a schedule or a claim about it is wrong. Batches count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Violation {
    #[error("there are {routes} routes for {vehicles} vehicle(s)")]
    TooManyRoutes { routes: usize, vehicles: usize },
    #[error("the instance has no job {id:?}")]
    UnknownJob { id: String },
    #[error("job {id:?} is in the {part} twice")]
    RepeatedJob { id: String, part: &'static str },
    #[error("job {id:?} is missing from the {part}")]
    MissingJob { id: String, part: &'static str },
    #[error("batch {batch} is empty")]
    EmptyBatch { batch: usize },
    #[error("batch {batch} holds {size} jobs, but the capacity is {capacity}")]
    OverCapacity { batch: usize, size: usize, capacity: usize },
    #[error("batch {batch} starts at {start}, but job {id:?} arrives at {arrival}")]
    StartsBeforeArrival { batch: usize, start: Decimal, id: String, arrival: Decimal },
    #[error("batch {batch} starts at {start}, but the machine is busy until {free}")]
    MachineBusy { batch: usize, start: Decimal, free: Decimal },
    #[error("batch {batch} starts at {start}, which has more digits than the instance's times")]
    StartTooFine { batch: usize, start: Decimal },
    #[error("the schedule waits so long that its cost needs more than 128 bits")]
    Overflow,
    #[error("the schedule costs {actual}, not {claimed}")]
    WrongCost { claimed: Decimal, actual: Decimal },
    #[error("the lower bound {bound} is above the cost {cost}")]
    BoundAboveCost { bound: Decimal, cost: Decimal },
    #[error("the status must be optimal exactly when the cost equals the lower bound")]
    WrongStatus,
}

/// The cost of `schedule` in the instance's unit of cost, if it is feasible.
pub fn check(instance: &Instance, schedule: &Schedule) -> Result<u128, Violation> {
    let arrival = arrivals(instance, schedule)?;
    let time = |count| instance.time_unit().decimal(count);
    let mut free = 0;
    let mut cost = 0u128;
    for (batch, number) in schedule.batches.iter().zip(1..) {
        let start = batch.start;
        if start < free {
            let (start, free) = (time(start), time(free));
            return Err(Violation::MachineBusy { batch: number, start, free });
        }
        free = start.checked_add(instance.batch_time()).ok_or(Violation::Overflow)?;
        for &job in &batch.jobs {
            if start < arrival[job] {
                return Err(Violation::StartsBeforeArrival {
                    batch: number,
                    start: time(start),
                    id: instance.jobs()[job].id.clone(),
                    arrival: time(arrival[job]),
                });
            }
            let term = instance.jobs()[job].weight.checked_mul(free);
            cost = term.and_then(|term| cost.checked_add(term)).ok_or(Violation::Overflow)?;
        }
    }
    cost.checked_add(fee(instance, schedule.batches.len())).ok_or(Violation::Overflow)
}

/// Checks that `schedule` is feasible and costs `claimed`, in the user's units.
pub fn check_cost(
    instance: &Instance,
    schedule: &Schedule,
    claimed: Decimal,
) -> Result<(), Violation> {
    let actual = instance.cost_unit().decimal(check(instance, schedule)?);
    if actual == claimed { Ok(()) } else { Err(Violation::WrongCost { claimed, actual }) }
}

/// Starts each batch whose index `is_open` as early as it can, and leaves the others.
pub fn earliest_starts(
    instance: &Instance,
    schedule: &mut Schedule,
    is_open: impl Fn(usize) -> bool,
) -> Result<(), Violation> {
    let arrival = arrivals(instance, schedule)?;
    let mut free = 0;
    for (index, batch) in schedule.batches.iter_mut().enumerate() {
        if is_open(index) {
            batch.start = batch.jobs.iter().fold(free, |start, &job| start.max(arrival[job]));
        }
        free = batch.start.checked_add(instance.batch_time()).ok_or(Violation::Overflow)?;
    }
    Ok(())
}

/// When each job reaches the machine, if the schedule is sound in everything but its starts.
fn arrivals(instance: &Instance, schedule: &Schedule) -> Result<Vec<u128>, Violation> {
    check_sizes(instance, schedule)?;
    check_each_job_once(instance, schedule.routes.iter().flatten(), "routes")?;
    check_each_job_once(instance, schedule.batches.iter().flat_map(|b| &b.jobs), "batches")?;
    let later = |time: u128, by| time.checked_add(by).ok_or(Violation::Overflow);
    let mut arrival = vec![0; instance.jobs().len()];
    for route in &schedule.routes {
        let mut departure = 0;
        for &job in route {
            arrival[job] = later(departure, instance.jobs()[job].transport)?;
            departure = later(arrival[job], instance.return_time())?;
        }
    }
    Ok(arrival)
}

fn check_sizes(instance: &Instance, schedule: &Schedule) -> Result<(), Violation> {
    let (routes, vehicles) = (schedule.routes.len(), instance.vehicles());
    if routes > vehicles {
        return Err(Violation::TooManyRoutes { routes, vehicles });
    }
    let capacity = instance.capacity();
    for (size, batch) in schedule.batches.iter().map(|batch| batch.jobs.len()).zip(1..) {
        if size == 0 {
            return Err(Violation::EmptyBatch { batch });
        } else if size > capacity {
            return Err(Violation::OverCapacity { batch, size, capacity });
        }
    }
    Ok(())
}

/// Checks that `listed`, which is a `part` of a schedule, is a permutation of the jobs.
pub fn check_each_job_once<'a>(
    instance: &Instance,
    listed: impl Iterator<Item = &'a usize>,
    part: &'static str,
) -> Result<(), Violation> {
    let id = |job: usize| instance.jobs()[job].id.clone();
    let mut seen = vec![false; instance.jobs().len()];
    for &job in listed {
        match seen.get_mut(job) {
            None => return Err(Violation::UnknownJob { id: format!("index {job}") }),
            Some(true) => return Err(Violation::RepeatedJob { id: id(job), part }),
            Some(slot) => *slot = true,
        }
    }
    match seen.iter().position(|&seen| !seen) {
        Some(job) => Err(Violation::MissingJob { id: id(job), part }),
        None => Ok(()),
    }
}
