//! The usual model of batch scheduling: jobs assigned to numbered batches, with a big M.

use std::io;

use super::data::{Data, times};
use super::model::{Linear, Model};

pub fn model(data: &Data, mut model: Model) -> io::Result<Model> {
    let (n, m) = (data.jobs, data.vehicles);
    let (one, batch_time) = (|| Linear::constant(1), || Linear::constant(data.batch_time));
    let completions: Vec<_> = (0..n).map(|j| model.time("C", &[j])).collect();
    let starts: Vec<_> = (0..n).map(|b| model.time("S", &[b])).collect();
    let used: Vec<_> = (0..n).map(|b| model.binary("used", &[b])).collect();
    let assigned: Vec<_> =
        (0..n * n * m).map(|at| model.binary("x", &[at / m / n, at / m % n, at % m])).collect();
    let x = |j: usize, b: usize, v: usize| assigned[(j * n + b) * m + v].clone();
    let in_batch = |j, b| (0..m).map(|v| x(j, b, v)).sum::<Linear>();

    for (j, completion) in completions.iter().enumerate() {
        data.poll()?;
        model.equal("assign", &[j], (0..n).map(|b| in_batch(j, b)).sum(), one());
        for (b, start) in starts.iter().enumerate() {
            let slack = (one() - in_batch(j, b)) * data.horizon();
            model.not_before(
                "complete",
                &[j, b],
                completion.clone(),
                start.clone() + batch_time() - slack,
            );
        }
        model.position("batch", j, (0..n).map(|b| in_batch(j, b)));
        model.position("vehicle", j, (0..m).map(|v| (0..n).map(|b| x(j, b, v)).sum()));
    }
    let mut loads = vec![Linear::default(); m];
    for b in 0..n {
        data.poll()?;
        let size = (0..n).map(|j| in_batch(j, b)).sum();
        model.at_least("capacity", &[b], used[b].clone() * times(data.capacity), size);
        for (v, load) in loads.iter_mut().enumerate() {
            let before = std::mem::replace(load, model.time("load", &[b, v]));
            let trips: Linear = (0..n).map(|j| x(j, b, v) * data.trip(j)).sum();
            model.not_before("carry", &[b, v], load.clone(), before + trips);
            let arrival = load.clone() - Linear::constant(data.return_time);
            model.not_before("arrive", &[b, v], starts[b].clone(), arrival);
        }
        if b > 0 {
            model.not_before(
                "machine",
                &[b],
                starts[b].clone(),
                starts[b - 1].clone() + batch_time(),
            );
            model.at_least("in_turn", &[b], used[b - 1].clone(), used[b].clone());
        }
    }
    model.minimise(data.cost(&completions, &used));
    Ok(model)
}
