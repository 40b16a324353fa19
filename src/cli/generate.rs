//! `tbs generate`: seeded instance sets.

use std::path::PathBuf;

use super::args::job_count;
use super::destination::write_made;
use super::output::note;
use super::{Failure, Outcome, signals};
use crate::experiments::generate::{Design, Family, GenerateError, Span};
use crate::formats::argument::{decimal, positive};
use crate::model::Decimal;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Every combination of the lists is made. A larger grid or count keeps the old instances.

Examples:
  tbs generate --family uniform,weak --jobs 20,40 --capacity 2,5 --count 10 --out set.jsonl
  tbs generate --transport 1..20,1..100 --batch-time 50,200 --count 10 --independent
  tbs generate --family tight-many --k 10,100 --capacity 2 | tbs approx -")]
pub struct Args {
    /// How the jobs are made
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "uniform")]
    family: Vec<Family>,
    /// n, the number of jobs
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "20", value_parser = job_count)]
    jobs: Vec<usize>,
    /// c, the most jobs in a batch
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "3", value_parser = job_count)]
    capacity: Vec<usize>,
    /// The batch time, as a multiple of c × the mean round trip
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "1", value_parser = decimal)]
    load: Vec<Decimal>,
    /// p, the time that a batch takes, in place of --load
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = decimal, conflicts_with = "load")]
    batch_time: Vec<Decimal>,
    /// Ranges of transport times, each LO..HI
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "1..100")]
    transport: Vec<Span>,
    /// Ranges of weights in the uniform family, each LO..HI
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "1..100")]
    weight: Vec<Span>,
    /// τ, the time of an empty return
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "10", value_parser = decimal)]
    return_time: Vec<Decimal>,
    /// m, the number of vehicles
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "1", value_parser = positive)]
    vehicles: Vec<usize>,
    /// λ, the cost of each batch
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "0", value_parser = decimal)]
    batch_cost: Vec<Decimal>,
    /// The scale of a tight family, which takes the place of --jobs, --load and --count
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = job_count)]
    k: Vec<usize>,
    /// Instances for each combination
    #[arg(long, value_name = "N", default_value = "1", value_parser = positive)]
    count: usize,
    /// The seed of the whole set
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Let no two combinations share random numbers
    #[arg(long)]
    independent: bool,
    /// Measure times this many times more finely, and keep the weights as they are
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = positive)]
    resolution: usize,
    /// Write to this file: a table if it ends in .csv or .tsv, plain text for .txt, and else JSON
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Outcome {
    let design = Design {
        families: args.family.clone(),
        jobs: args.jobs.clone(),
        capacities: args.capacity.clone(),
        loads: args.load.clone(),
        batch_times: args.batch_time.clone(),
        transports: args.transport.clone(),
        weights: args.weight.clone(),
        return_times: args.return_time.clone(),
        scales: args.k.clone(),
        vehicles: args.vehicles.clone(),
        batch_costs: args.batch_cost.clone(),
        count: args.count,
        seed: args.seed,
        resolution: args.resolution as u64,
        independent: args.independent,
    };
    let failure = |cause| match cause {
        GenerateError::Interrupted => Failure::interrupted(),
        cause => Failure::input(cause),
    };
    let interrupt = signals::flag();
    let instances = design.instances(&interrupt).map_err(failure)?;
    if args.weight.len() > 1 && args.family.iter().any(|&family| family != Family::Uniform) {
        note("note: only the uniform family has a range of weights; the others are made once");
    }
    let instances = instances.map(|instance| instance.map_err(failure));
    write_made(args.out.as_deref(), &[], design.meta_keys(), instances)
}
