//! The identity of an instance. Kept runs depend on it, so it must never change.

use std::fmt::{self, Write};

use sha2::{Digest, Sha256};

use crate::model::{BatchCost, Instance};

/// The first 128 bits, in hex, of the SHA-256 of the numbers in the user's units and the jobs' order.
pub fn instance_hash(instance: &Instance) -> String {
    let mut text = String::new();
    write_numbers(&mut text, instance).expect("a string takes any text");
    Sha256::digest(text)[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

fn write_numbers(text: &mut String, instance: &Instance) -> fmt::Result {
    let time = |count| instance.time_unit().decimal(count);
    let (batch_time, return_time) = (time(instance.batch_time()), time(instance.return_time()));
    writeln!(text, "{} {batch_time} {return_time} {}", instance.capacity(), instance.vehicles())?;
    text.push_str(match instance.batch_cost() {
        BatchCost::Linear(_) => "linear",
        BatchCost::Table(_) => "table",
    });
    for &fee in instance.batch_cost().values() {
        write!(text, " {}", instance.cost_unit().decimal(fee))?;
    }
    text.push('\n');
    instance.jobs().iter().try_for_each(|job| {
        writeln!(text, "{} {}", time(job.transport), instance.weight_unit().decimal(job.weight))
    })
}
