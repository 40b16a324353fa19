//! `tbs generate`: seeded instance sets.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::args::{decimal, job_count, positive};
use super::destination::Destination;
use super::{Exit, Failure, Outcome};
use crate::experiments::generate::{Family, Grid, Ranges};
use crate::formats::{MAX_JOBS, write_json_line};
use crate::model::Decimal;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Every combination of the lists is made. A larger grid or count keeps the old instances.

Examples:
  tbs generate --family uniform,weak --jobs 20,40 --capacity 2,5 --count 10 --out set.jsonl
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
    /// The range of transport times
    #[arg(long, value_name = "LO..HI", default_value = "1..100", value_parser = range)]
    transport: RangeInclusive<u64>,
    /// The range of weights in the uniform family
    #[arg(long, value_name = "LO..HI", default_value = "1..100", value_parser = range)]
    weight: RangeInclusive<u64>,
    /// τ, the time of an empty return
    #[arg(long, value_name = "TAU", default_value_t = Ranges::default().return_time)]
    return_time: u64,
    /// Measure times this many times more finely, and keep the weights as they are
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = positive)]
    resolution: usize,
    /// Write to this file, not to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Outcome {
    check_scales(args)?;
    let (transport, weight) = (args.transport.clone(), args.weight.clone());
    let grid = Grid {
        families: distinct(&args.family),
        jobs: distinct(&args.jobs),
        capacities: distinct(&args.capacity),
        loads: distinct(&args.load),
        scales: distinct(&args.k),
        vehicles: distinct(&args.vehicles),
        batch_costs: distinct(&args.batch_cost),
        count: args.count,
        seed: args.seed,
        ranges: Ranges {
            transport,
            weight,
            return_time: args.return_time,
            resolution: args.resolution as u64,
        },
    };
    let mut out = Destination::open(args.out.as_deref())?;
    for instance in grid.instances() {
        let instance = instance.map_err(Failure::input)?;
        out.write_unless_interrupted(|out| write_json_line(out, &instance))?;
    }
    out.finish()?;
    Ok(Exit::Done)
}

fn check_scales(args: &Args) -> Result<(), Failure> {
    let too_many = |&k: &usize| k.saturating_mul(k + 1) > MAX_JOBS;
    let problem = match (args.family.iter().any(|family| family.is_tight()), args.k.is_empty()) {
        (true, true) => "a tight family needs its scale, such as --k 10,100".to_owned(),
        (false, false) => "--k is only for --family tight-many and tight-few".to_owned(),
        _ if args.family.contains(&Family::TightMany) && args.k.iter().any(too_many) => {
            format!("--k is too large: tight-many has k² + k jobs, and the limit is {MAX_JOBS}")
        }
        _ => return Ok(()),
    };
    Err(Failure::input(problem))
}

/// A repeated value would repeat its instances, and count them twice in a study.
fn distinct<T: Copy + PartialEq>(list: &[T]) -> Vec<T> {
    let is_first = |&index: &usize| !list[..index].contains(&list[index]);
    (0..list.len()).filter(is_first).map(|index| list[index]).collect()
}

fn range(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (low, high) = text.split_once("..").unwrap_or((text, text));
    match (low.trim().parse(), high.trim().parse()) {
        (Ok(low), Ok(high)) if low <= high => Ok(low..=high),
        _ => Err("it must be LO..HI, two whole numbers with LO ≤ HI".to_owned()),
    }
}
