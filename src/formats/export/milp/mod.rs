//! An instance as a mixed-integer linear program. docs/milp.md states the models.

mod data;
mod files;
mod model;
mod precision;
mod strong;
#[cfg(test)]
mod tests;
mod textbook;

use std::io::{self, Write};

use super::{Format, SIGNATURE, one_line, refusal};
use crate::formats::instance_hash;
use crate::model::Instance;
use crate::system::{Interrupt, check_room};
use data::Data;
use model::Model;
use precision::Precision;

/// The most variables, for n jobs and m vehicles about n²m, that a model may have.
const MAX_SIZE: usize = 1_000_000;
/// Measured on the strong model, which is the largest.
const BYTES_PER_SIZE: u64 = 4000;

/// Which model is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Formulation {
    /// Jobs assigned to batches and vehicles, with a big M
    Textbook,
    /// Idle times in place of the big M, and the exchange rule
    Compact,
    /// The compact model with cuts on each pair of jobs, for the best bound
    #[default]
    Strong,
}

/// A model whose optimum is the instance's least cost, in the user's units.
pub struct Milp {
    model: Model,
    comments: Vec<String>,
}

impl Milp {
    pub fn new(
        instance: &Instance,
        formulation: Formulation,
        interrupt: &Interrupt,
    ) -> io::Result<Self> {
        let name: String = one_line(instance.name()).chars().take(60).collect();
        let refusal =
            |cause: String| refusal(format!("{name:?} is not written as a MILP: {cause}"));
        let (data, precision) = (Data::new(instance, interrupt), Precision::new(instance));
        let size = data.jobs.saturating_mul(data.jobs).saturating_mul(data.vehicles);
        if size > MAX_SIZE {
            return Err(refusal(format!("n²m must be at most {MAX_SIZE}")));
        }
        precision.check(&data, formulation).map_err(refusal)?;
        check_room(size as u64 * BYTES_PER_SIZE).map_err(|cause| refusal(cause.to_string()))?;

        let time_places = precision.time_places();
        let empty = Model::new(time_places, instance.cost_unit().places);
        let model = match formulation {
            Formulation::Textbook => textbook::model(&data, empty),
            Formulation::Compact => strong::model(&data, empty, false),
            Formulation::Strong => strong::model(&data, empty, true),
        }?;
        let formulation = format!("{formulation:?}").to_lowercase();
        let mut comments = vec![
            format!("{SIGNATURE}: the {formulation} formulation of {name}"),
            format!("instance_hash {}", instance_hash(instance)),
            "Job j, in input order, is in batch_j, goes on vehicle_j and completes at C_j.".into(),
        ];
        let power = i64::from(time_places) - i64::from(instance.time_unit().places);
        if power != 0 {
            comments.push(format!("Times count units of 1e{power}. The cost is not scaled."));
        }
        Ok(Self { model, comments })
    }

    /// As MPS if that is the format, and otherwise as LP.
    pub fn write(&self, out: &mut impl Write, format: Format) -> io::Result<()> {
        match format {
            Format::Mps => files::write_mps(out, &self.model, &self.comments),
            _ => files::write_lp(out, &self.model, &self.comments),
        }
    }
}
