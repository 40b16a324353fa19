//! `tbs reduce`: Theorem 1's scheduling instance for an instance of 3-Partition.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::destination::write_made;
use super::{Failure, Outcome};
use crate::experiments::generate::object;
use crate::formats::argument::positive;
use crate::formats::{instance_hash, parse_numbers, read_numbers};
use crate::model::{Decimal, Unit};
use crate::paper::theorem1::{LEAST_CAPACITY, Reduction, ReductionError, reduce};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
The optimum equals meta.threshold if the numbers split into triples of equal sum, and is
above it if they do not. Decimals are first scaled to whole numbers.

Examples:
  tbs reduce 4 5 6 4 4 7 | tbs solve -
  tbs reduce numbers.txt --out hard.json")]
pub struct Args {
    /// The 3t numbers; or one file that lists them, with - for standard input
    #[arg(value_name = "NUMBER", required = true, allow_negative_numbers = true)]
    numbers: Vec<String>,
    /// c, at least 3
    #[arg(long, value_name = "C", default_value_t = LEAST_CAPACITY, value_parser = capacity)]
    capacity: usize,
    /// Write to this file, not to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub fn run(args: &Args) -> Outcome {
    let typed = parse_numbers(&args.numbers.join(" "));
    let reduction = match (&args.numbers[..], typed) {
        ([file], typed) if Path::new(file).exists() || typed.is_err() => {
            let path = Path::new(file);
            build(&read_numbers(path)?, args.capacity)
                .map_err(|cause| Failure::file(path, cause))?
        }
        (_, typed) => {
            build(&typed.map_err(Failure::input)?, args.capacity).map_err(Failure::input)?
        }
    };
    let Reduction { mut instance, triples, triple_sum, threshold } = reduction;
    instance.name = format!("3partition-t{triples}-{}", &instance_hash(&instance)[..8]);
    instance.meta = object(json!({
        "family": "3partition", "triples": triples, "triple_sum": triple_sum, "threshold": threshold
    }));
    let inputs: Vec<_> = args.numbers.iter().map(Path::new).take(1).collect();
    let meta_keys = instance.meta.keys().cloned().collect();
    write_made(args.out.as_deref(), &inputs, meta_keys, [Ok(instance)].into_iter())
}

fn build(numbers: &[Decimal], capacity: usize) -> Result<Reduction, ReductionError> {
    let whole: Option<Vec<_>> = Unit::fitting(numbers.iter().copied())
        .and_then(|unit| numbers.iter().map(|&number| unit.count(number)).collect());
    reduce(&whole.ok_or(ReductionError::TooLarge)?, capacity)
}

fn capacity(text: &str) -> Result<usize, String> {
    let capacity = Some(positive(text)?).filter(|&capacity| capacity >= LEAST_CAPACITY);
    capacity.ok_or_else(|| format!("Theorem 1 needs a capacity of at least {LEAST_CAPACITY}"))
}
