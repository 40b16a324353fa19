//! The options of every command that reads instances.

use std::path::Path;

use super::Failure;
use super::args::{decimal, positive};
use super::output::note;
use crate::experiments::study::study_instances;
use crate::formats::{ReadError, ReadOptions, Reading, Time, read_with_warnings};
use crate::model::{Decimal, Instance};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Input (a value given here replaces the file's)")]
pub struct InputArgs {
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

impl InputArgs {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            capacity: self.capacity,
            batch_time: self.batch_time,
            return_time: self.return_time,
            vehicles: self.vehicles,
            batch_cost: self.batch_cost,
            decimals: self.decimals,
            encoding: self.encoding.clone(),
            ignore_columns: self.ignore_columns.clone(),
        }
    }

    /// The instances of a file, once its warnings are printed.
    /// The instances of a file, or of a study that its folder or manifest names.
    pub fn instances(&self, path: &Path) -> Result<Vec<Instance>, Failure> {
        study_instances(path, &self.options())?.map_or_else(|| Ok(self.read(path)?), Ok)
    }

    pub fn read(&self, path: &Path) -> Result<Vec<Instance>, ReadError> {
        let Reading { instances, warnings } = read_with_warnings(path, &self.options())?;
        warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        Ok(instances)
    }
}

fn time(text: &str) -> Result<Time, String> {
    text.trim().parse().map_err(|cause| format!("it {cause}"))
}
