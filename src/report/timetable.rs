//! A schedule as a CSV file for the people who run it: when each job leaves, arrives and is done.

use super::sheet::Sheet;
use crate::model::{Instance, Schedule};

/// A row for each job, in order of departure. Vehicles and batches count from 1.
pub fn timetable(instance: &Instance, schedule: &Schedule) -> Vec<u8> {
    let jobs = instance.jobs();
    let arrival = Schedule::arrivals(instance, &schedule.routes);
    let (mut vehicle, mut batch) = (vec![0; jobs.len()], vec![0; jobs.len()]);
    for (index, route) in schedule.routes.iter().enumerate() {
        route.iter().for_each(|&job| vehicle[job] = index);
    }
    for (index, timed) in schedule.batches.iter().enumerate() {
        timed.jobs.iter().for_each(|&job| batch[job] = index);
    }
    let departure = |job: usize| arrival[job] - jobs[job].transport;
    let start = |job: usize| schedule.batches[batch[job]].start;
    let time = |count| instance.time_unit().decimal(count);
    let mut order = schedule.routes.concat();
    order.sort_by_key(|&job| departure(job));
    Sheet::<usize>::new()
        .column("job", |&job| jobs[job].id.as_str())
        .column("vehicle", |&job| vehicle[job] + 1)
        .column("departure", |&job| time(departure(job)))
        .column("arrival", |&job| time(arrival[job]))
        .column("batch", |&job| batch[job] + 1)
        .column("start", |&job| time(start(job)))
        .column("completion", |&job| time(start(job) + instance.batch_time()))
        .bytes(order)
}
