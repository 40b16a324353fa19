//! Takes a new heuristic to its ratio table and its worst case.
//!
//!     cargo run --release --example new_heuristic -- study

use std::error::Error;
use std::path::PathBuf;

use tbs::generate::{Design, Family};
use tbs::heuristic::{Heuristic, Proposal};
use tbs::hunt::{HuntOptions, hunt};
use tbs::study::{Event, Input, StudyOptions, run_study};
use tbs::{Instance, Interrupt};

/// The heaviest jobs first, in full batches.
fn heaviest_first(instance: &Instance) -> Proposal {
    let mut order: Vec<_> = (0..instance.jobs().len()).collect();
    order.sort_by_key(|&job| std::cmp::Reverse(instance.jobs()[job].weight));
    Proposal::Batches(order.chunks(instance.capacity()).map(<[_]>::to_vec).collect())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("name a folder for the study")?);
    let heuristic = Heuristic::closure("heaviest", "version 1", |instance, _| {
        Ok(heaviest_first(instance).into())
    })?;

    let mut design = Design::default();
    (design.families, design.jobs) = (vec![Family::Uniform, Family::Weak], vec![8, 12]);
    design.count = 5;
    let instances = design.instances(&Interrupt::default())?.collect::<Result<_, _>>()?;

    let mut options = StudyOptions::default();
    options.heuristics = vec![heuristic.clone(), "smith".parse()?];
    let listen = |event| {
        if let Event::Warning(text) | Event::Error(text) = event {
            eprintln!("{text}");
        }
    };
    let outcome = run_study(vec![Input::Instances(instances)], &folder, &options, &listen)?;
    println!("{}", outcome.report.ok_or("the study was interrupted")?.tables);

    let mut options = HuntOptions::new(4, 2);
    (options.heuristic, options.rounds) = (heuristic, Some(2));
    let worst = hunt(&options, &|_| {})?;
    println!("The worst ratio found is {:.3}, on:", worst.ratio());
    println!("{}", serde_json::to_string(&worst.instance)?);
    Ok(())
}
