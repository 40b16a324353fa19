//! What a caller says beside a file.

use super::names::simplified;
use super::value::Time;
use super::words::squeezed;
use crate::formats::argument::{decimal, positive};
use crate::model::Decimal;

/// Parameters given beside a file. Each replaces the file's own value, or stands in for it.
#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Input (a value given here replaces the file's)")]
#[non_exhaustive]
pub struct ReadOptions {
    /// c, the most jobs in a batch
    #[arg(long, value_name = "C", value_parser = positive)]
    pub capacity: Option<usize>,
    /// p, the time that a batch takes, such as 132, 2:12 or 2.2h
    #[arg(long, value_name = "P", value_parser = time)]
    pub batch_time: Option<Time>,
    /// τ, the time of an empty return
    #[arg(long, value_name = "TAU", value_parser = time)]
    pub return_time: Option<Time>,
    /// m, the number of vehicles
    #[arg(long, value_name = "M", value_parser = positive)]
    pub vehicles: Option<usize>,
    /// λ, the cost of each batch
    #[arg(long, value_name = "LAMBDA", value_parser = decimal)]
    pub batch_cost: Option<Decimal>,
    /// Round every time, weight and batch cost to this many decimals
    #[arg(long, value_name = "N")]
    pub decimals: Option<u32>,
    /// The encoding of text, such as gbk or windows-1252 [default: UTF-8, or a byte-order mark's]
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
    /// Leave this column, or this key in JSON, unread; may be repeated
    #[arg(long = "ignore-column", value_name = "NAME")]
    pub ignore_columns: Vec<String>,
}

impl ReadOptions {
    /// A column may be named with or without its unit, and in any letter case.
    pub(super) fn ignores(&self, label: &str) -> bool {
        let names = |name: String| name == squeezed(label) || name == simplified(label);
        self.ignore_columns.iter().any(|name| names(squeezed(name)))
    }
}

fn time(text: &str) -> Result<Time, String> {
    text.trim().parse().map_err(|cause| format!("it {cause}"))
}
