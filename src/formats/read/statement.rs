//! Telling free text that is harmless, such as `checked`, from text that states something.
//!
//! Titles, footers, notes and unread columns are all judged by the words here.

use super::names::Field;
use super::value::TimeUnit;
use super::words::{is_among, letters, mentions};

/// What the model has, or lacks. Beside a quantity these state something.
pub const MODEL: &str = "truck trucks lorry lorries van vans car cars cart carts agv agvs fleet \
    vehicle vehicles forklifts cranes machines ovens furnaces capacity batches setup changeover \
    return processing due deadline release before until lkw lkws fahrzeuge kapazität rüstzeit \
    camions camiones véhicules vehículos veicoli veículos грузовика 车辆";
const QUANTITIES: &str = "no both second pair several unlimited two three four five zwei drei";
/// These state something wherever they stand.
pub const RULES: &str = "deadline deadlines precede precedes precedence incompatible must exclude \
    cancelled canceled makespan lateness tardiness";
pub const DATES: &str = "today tomorrow tonight morning noon afternoon evening asap monday tuesday \
    wednesday thursday friday saturday sunday mon tue wed thu fri january february march april \
    june july august september october november december montag dienstag mittwoch donnerstag freitag";

/// Whether a note states something, as `needs 2 trucks`, `after B` and `in hours` do.
pub fn states(text: &str) -> bool {
    let has_quantity = text.contains(char::is_numeric) || mentions(QUANTITIES, text);
    let unit = regex!(r"(?i)\bin (\w+)\W*$").captures(text);
    text.split_once('=').is_some_and(|(name, _)| Field::parameter(name).is_some())
        || unit.is_some_and(|unit| is_unit(&unit[1]))
        || (has_quantity && speaks_of_model(text))
        || is_timed(text)
        || mentions(RULES, text)
        || (text.len() > 2 && TimeUnit::named(text).is_some())
}

/// A lone capital is more likely a name.
pub fn is_unit(word: &str) -> bool {
    TimeUnit::named(word).is_some() && !matches!(word, "D" | "H" | "S")
}

/// Whether `text` ties something to a job, a number or a date, as `ready at 10:00` does.
pub fn is_timed(text: &str) -> bool {
    // Neither a follow-up nor the year of a citation ties anything.
    let text = &*regex!(r"(?i)follow.?up|\((19|20)\d\d\)").replace_all(text, "");
    let is_id = |word: &str| word.len() == 1 && word.starts_with(char::is_uppercase);
    let is_ready = mentions("ready available", text) && mentions("at from by", text);
    (is_ready || mentions("after before until follow follows together due release", text))
        && (text.contains(char::is_numeric) || mentions(DATES, text) || letters(text).any(is_id))
}

pub fn speaks_of_model(text: &str) -> bool {
    let words: Vec<_> = letters(text).collect();
    mentions(MODEL, text) || words.windows(2).any(|pair| Field::parameter(&pair.concat()).is_some())
}

/// Whether a row's `label` is a word for a parameter and no more, unlike `Truck 2` or `Truck axle`.
pub fn names_parameter(label: &str) -> bool {
    const FILLERS: &str = "number no of anzahl max available batch time size cost lambda tau";
    let is_term = |word| is_among(MODEL, word) || is_among(FILLERS, word);
    (label.len() > 2 && !label.contains(char::is_numeric))
        && letters(label).all(is_term)
        && !is_among("car van", label)
        && (speaks_of_model(label) || Field::parameter(label).is_some())
}
