//! One unit for all the times of an instance.

use std::collections::BTreeSet;

use super::time::Time;
use super::unit::{Scale, TimeUnit};
use crate::model::Decimal;

/// The smallest unit that an instance's times have, and a note if it is not plain from the file.
/// `stated` is a title's unit, for the times that have none.
pub fn common_unit(
    transports: impl Iterator<Item = Time>,
    batch_time: Time,
    return_time: Time,
    stated: Option<TimeUnit>,
) -> Result<(Option<TimeUnit>, Option<String>), String> {
    let parameters = [("batch_time", batch_time), ("return_time", return_time)];
    let (mut units, mut plain, mut has_durations) = (BTreeSet::new(), None, false);
    for (key, time) in transports.map(|time| ("transport", time)).chain(parameters) {
        units.extend(time.unit());
        has_durations |= matches!(time.written, Scale::Duration(_));
        // Zero is the same in every unit.
        if time.unit().is_none() && time.value != Decimal::default() {
            plain.get_or_insert((key, time.value));
        }
    }
    units.extend(plain.and(stated));
    let (Some(&least), Some(&most)) = (units.first(), units.last()) else {
        return Ok((None, None));
    };
    let written = match (has_durations, least == most) {
        (true, _) => "some times are durations, such as 1:05".to_owned(),
        (_, true) => format!("some times are in {}", least.name()),
        _ => format!("the times are in {} and in {}", least.name(), most.name()),
    };
    let is_mixed = has_durations || least != most;
    if let Some((key, value)) = plain
        && (is_mixed || (key == "transport" && stated.is_none()))
    {
        let remedy = format!("give it one, as in \"{value} min\" or \"{key} (min)\"");
        return Err(format!("{written}, but {key} {value} has no unit; {remedy}"));
    }
    let note = || format!("{written}; times and costs are counted in {}", least.name());
    Ok((Some(least), is_mixed.then(note)))
}
