//! The compact model, and the cuts on pairs of jobs that make it the strong one.

use std::cmp::Reverse;
use std::io;

use ethnum::I256;

use super::data::{Data, times};
use super::model::{Linear, Model};

/// The n³ rows that tie pairs to batches are cuts, and are left out for more jobs than this.
const MOST_JOBS_TIED: usize = 30;

pub fn model(data: &Data, mut model: Model, with_pairs: bool) -> io::Result<Model> {
    let completions: Vec<_> = (0..data.jobs).map(|j| model.time("C", &[j])).collect();
    let exchange = Exchange::new(data);
    let late = Late::new(data, &exchange, &mut model)?;
    let used = add_batches(data, &late, &mut model)?;
    let starts = add_machine(data, &late, &completions, &mut model)?;
    add_vehicles(data, &late, &starts, &mut model)?;
    if with_pairs {
        add_pairs(data, &exchange, &late, &completions, &mut model)?;
    }
    model.minimise(data.cost(&completions, &used));
    Ok(model)
}

fn one() -> Linear {
    Linear::constant(1)
}

/// The exchange rule: a job that is no longer and no lighter than another needs no later batch.
/// With several vehicles, only jobs of one length can change places without delaying any other.
struct Exchange<'a> {
    data: &'a Data<'a>,
    /// The jobs, so that each comes after all that precede it.
    order: Vec<usize>,
}

impl<'a> Exchange<'a> {
    fn new(data: &'a Data) -> Self {
        let mut order: Vec<_> = (0..data.jobs).collect();
        order.sort_by_key(|&job| (data.trip(job), Reverse(data.weight(job))));
        Self { data, order }
    }

    fn precedes(&self, i: usize, j: usize) -> bool {
        let [first, second] = [i, j].map(|job| (self.data.trip(job), self.data.weight(job)));
        let may_swap = first.0 == second.0 || (first.0 < second.0 && self.data.vehicles == 1);
        may_swap && first.1 >= second.1 && (first != second || i < j)
    }

    /// The jobs that precede `j` with no third between them.
    fn just_before(&self, j: usize) -> impl Iterator<Item = usize> {
        let mut lightest = I256::MAX;
        self.order.iter().rev().copied().filter(move |&i| self.precedes(i, j)).filter(move |&i| {
            let is_lighter = self.data.weight(i) < lightest;
            lightest = lightest.min(self.data.weight(i));
            is_lighter
        })
    }
}

/// For each job and each b from 0 to n, whether the job is in batch b or a later one.
struct Late(Vec<Vec<Linear>>);

impl Late {
    fn new(data: &Data, exchange: &Exchange, model: &mut Model) -> io::Result<Self> {
        let n = data.jobs;
        let of_job = |j| {
            let first = (0..n).filter(|&i| exchange.precedes(i, j)).count() / data.capacity;
            let last = n - 1 - (0..n).filter(|&k| exchange.precedes(j, k)).count();
            let in_window = |b| match b {
                _ if b <= first => one(),
                _ if b <= last => model.binary("late", &[j, b]),
                _ => Linear::default(),
            };
            (0..=n).map(in_window).collect()
        };
        let late = Self((0..n).map(of_job).collect());
        for j in 0..n {
            data.poll()?;
            for b in 1..n {
                model.at_least("chain", &[j, b], late.at(j, b), late.at(j, b + 1));
            }
            for (i, b) in exchange.just_before(j).flat_map(|i| (1..n).map(move |b| (i, b))) {
                model.at_least("exchange", &[i, j, b], late.at(j, b), late.at(i, b));
            }
            model.position("batch", j, (0..n).map(|b| late.is_in(j, b)));
        }
        Ok(late)
    }

    fn at(&self, job: usize, batch: usize) -> Linear {
        self.0[job][batch].clone()
    }

    fn is_in(&self, job: usize, batch: usize) -> Linear {
        self.at(job, batch) - self.at(job, batch + 1)
    }

    fn batches_before(&self, job: usize) -> Linear {
        self.0[job][1..].iter().cloned().sum()
    }
}

/// Returns whether each batch is used. The used ones come first, and none of them is empty.
fn add_batches(data: &Data, late: &Late, model: &mut Model) -> io::Result<Vec<Linear>> {
    let add = |b| {
        data.poll()?;
        let used = model.binary("used", &[b]);
        let size: Linear = (0..data.jobs).map(|j| late.is_in(j, b)).sum();
        model.at_least("capacity", &[b], used.clone() * times(data.capacity), size.clone());
        model.at_least("filled", &[b], size, used.clone());
        (0..data.jobs).for_each(|j| model.at_least("use", &[j, b], used.clone(), late.at(j, b)));
        Ok(used)
    };
    (0..data.jobs).map(add).collect()
}

/// Returns each batch's start. A job waits for the idle time before each batch up to its own.
fn add_machine(
    data: &Data,
    late: &Late,
    completions: &[Linear],
    model: &mut Model,
) -> io::Result<Vec<Linear>> {
    let (n, batch_time) = (data.jobs, Linear::constant(data.batch_time));
    let shortest = (0..n).map(|j| data.trip(j)).min().unwrap_or_default();
    let most_idle = (data.longest_batch() - data.batch_time).max(I256::ZERO);

    let mut starts = vec![model.time("S", &[0])];
    model.not_before(
        "first",
        &[],
        starts[0].clone(),
        Linear::constant(shortest - data.return_time),
    );
    let mut ends = vec![starts[0].clone() + batch_time.clone(); n];
    for b in 1..n {
        data.poll()?;
        starts.push(model.time("S", &[b]));
        let idle = starts[b].clone() - starts[b - 1].clone() - batch_time.clone();
        model.not_before("machine", &[b], idle.clone(), Linear::default());
        model.not_before("idle", &[b], Linear::constant(most_idle), idle.clone());
        for (j, end) in ends.iter_mut().enumerate() {
            let is_late = late.at(j, b);
            let wait = if is_late.terms.is_empty() || most_idle == 0 {
                idle.clone() * is_late.constant
            } else {
                let (wait, slack) =
                    (model.time("wait", &[j, b]), (one() - is_late.clone()) * most_idle);
                model.not_before("suffer", &[j, b], wait.clone(), idle.clone() - slack);
                wait
            };
            *end = std::mem::take(end) + wait + is_late * data.batch_time;
        }
    }
    for (j, end) in ends.into_iter().enumerate() {
        data.poll()?;
        model.not_before("complete", &[j], completions[j].clone(), end);
        let alone = Linear::constant(data.trip(j) - data.return_time + data.batch_time);
        model.not_before("alone", &[j], completions[j].clone(), alone);
    }
    Ok(starts)
}

/// A batch starts once each vehicle has carried its jobs of that batch and of those before it.
fn add_vehicles(data: &Data, late: &Late, starts: &[Linear], model: &mut Model) -> io::Result<()> {
    let (n, m) = (data.jobs, data.vehicles);
    let mut carried = vec![vec![Linear::default(); m]; n];
    for (b, start) in starts.iter().enumerate() {
        data.poll()?;
        for (j, carried) in carried.iter_mut().enumerate() {
            let has_come = one() - late.at(j, b + 1);
            // The vehicles are alike, so they are numbered by their first jobs.
            let choices = m.min(j + 1);
            if choices == 1 {
                carried[0] = has_come;
                continue;
            }
            for (v, carried) in carried.iter_mut().enumerate().take(choices) {
                let before = std::mem::replace(carried, model.binary("on", &[j, b, v]));
                if b > 0 {
                    model.at_least("stay", &[j, b, v], carried.clone(), before);
                }
            }
            model.equal("carry", &[j, b], carried.iter().cloned().sum(), has_come);
        }
        for v in 0..m {
            let trips: Linear =
                carried.iter().zip(0..).map(|(on, j)| on[v].clone() * data.trip(j)).sum();
            model.not_before(
                "arrive",
                &[b, v],
                start.clone(),
                trips - Linear::constant(data.return_time),
            );
        }
    }
    for (j, on) in carried.into_iter().enumerate() {
        model.position("vehicle", j, on.into_iter());
    }
    Ok(())
}

/// Bounds each completion by the trips before it, with no big M, as linear-ordering models do.
fn add_pairs(
    data: &Data,
    exchange: &Exchange,
    late: &Late,
    completions: &[Linear],
    model: &mut Model,
) -> io::Result<()> {
    let (n, m) = (data.jobs, times(data.vehicles));
    let pair = |at: usize| match (at / n, at % n) {
        (i, j) if i == j || exchange.precedes(j, i) => Linear::default(),
        (i, j) => model.continuous("before", &[i, j]),
    };
    let pairs: Vec<_> = (0..n * n).map(pair).collect();
    let before = |i: usize, j: usize| pairs[i * n + j].clone();
    for (j, completion) in completions.iter().enumerate() {
        data.poll()?;
        let clock = (completion.clone() + Linear::constant(data.return_time - data.batch_time)) * m;
        let not_after = (0..n).map(|i| (one() - before(j, i)) * data.trip(i)).sum();
        model.not_before("own_batch", &[j], clock.clone(), not_after);
        let earlier: Linear = (0..n).map(|i| before(i, j) * data.trip(i)).sum();
        model.not_before(
            "last_batch",
            &[j],
            clock,
            earlier + late.at(j, 1) * (m * data.batch_time),
        );
        let apart = (0..n).map(|i| before(i, j) + before(j, i)).sum();
        model.at_least("apart", &[j], apart, Linear::constant(times(n - data.capacity)));
        let ahead = (0..n).map(|i| before(i, j)).sum();
        model.at_least("ahead", &[j], late.batches_before(j) * times(data.capacity), ahead);
        for i in (0..n).filter(|&i| !before(i, j).terms.is_empty()) {
            model.at_least("not_first", &[i, j], late.at(j, 1), before(i, j));
            if i < j {
                model.at_least("either", &[i, j], one(), before(i, j) + before(j, i));
            }
            for b in (1..n).filter(|_| n <= MOST_JOBS_TIED) {
                model.at_least("tie", &[i, j, b], before(i, j), late.at(j, b) - late.at(i, b));
            }
        }
    }
    Ok(())
}
