//! What one cell holds: a number, a time, an amount or a list.

mod amount;
mod common;
mod list;
mod notation;
mod time;
mod unit;

pub use amount::*;
pub use common::common_unit;
pub use list::{parse_numbers, read_numbers};
pub use notation::{Notation, is_number};
pub use time::{Time, is_time};
pub use unit::{KNOWN_UNITS, Scale, TimeUnit};
