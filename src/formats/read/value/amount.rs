//! Weights and batch costs with a unit, such as `$1,200.00`, `70 kg` and `3%`.

use std::collections::BTreeSet;

use super::notation::{Notation, is_number};
use super::unit::TimeUnit;
use crate::formats::read::fault::excerpt;
use crate::formats::read::words::{is_among, letters};
use crate::model::{Decimal, Unit};

const CURRENCY_CODES: &str = "usd eur gbp chf jpy cny rmb inr krw cad aud nzd sgd hkd twd sek nok \
    dkk isk pln czk huf ron bgn rsd try rub uah ils aed sar egp zar ngn thb myr idr php vnd pkr \
    brl mxn ars clp cop";
/// Other spellings, each before any that is a part of it.
const SPELLINGS: [(&str, &str); 5] = [
    ("BRL", "R$"),
    ("USD", "US$ DOLLARS DOLLAR $"),
    ("EUR", "EUROS EURO €"),
    ("PLN", "ZŁ"),
    ("GBP", "£"),
];
const MULTIPLIERS: &str = "k m mio tsd thousand thousands million millions cent cents ct %";

pub fn is_currency(sign: char) -> bool {
    "$¢£¤¥".contains(sign) || ('₠'..='⃀').contains(&sign)
}

/// Whether `unit` is a currency, such as `€`, `US$` or `EUR`.
pub fn is_money(unit: &str) -> bool {
    (is_among(CURRENCY_CODES, unit) || unit.ends_with(is_currency))
        && unit.chars().all(|c| c.is_ascii_uppercase() || is_currency(c))
}

/// The number in `cell`, and the currency before it and the one word after it.
pub fn split_amount(cell: &str) -> Option<(&str, String)> {
    let start = cell.find(|c: char| c.is_ascii_digit() || ".-+".contains(c))?;
    let end = cell.rfind(|c: char| c.is_ascii_digit())? + 1;
    let (before, number, after) = (cell[..start].trim(), cell.get(start..end)?, cell[end..].trim());
    let is_unit = after.chars().all(|c| c.is_alphabetic() || is_currency(c) || "%/.".contains(c));
    let is_rate = is_money(before) && (after.is_empty() || after.starts_with('/'));
    (is_unit && (before.is_empty() || is_rate) && is_number(number))
        .then(|| (number, [before, after].concat()))
}

/// Reads one of a column of weights, which must all have the `common` unit.
pub fn read_weight(
    cell: &str,
    notation: Notation,
    common: &mut Option<String>,
) -> Result<Decimal, String> {
    let (weight, unit) =
        notation.read("weight", cell).map(|own| (own, String::new())).or_else(|refusal| {
            let (number, unit) = split_amount(cell).ok_or(refusal)?;
            notation.read("weight", number).map(|own| (own, unit))
        })?;
    if weight != Decimal::default() && *common.get_or_insert_with(|| unit.clone()) != unit {
        let cause = "has another unit than the weights above it; give all in one unit";
        return Err(format!("weight {:?} {cause}", excerpt(cell)));
    }
    Ok(weight.times(Unit { places: 2 }.decimal(1)).filter(|_| unit == "%").unwrap_or(weight))
}

/// The currencies and multipliers in `unit`, spelt in one way.
pub fn price(unit: &str) -> BTreeSet<String> {
    // A range such as `0-100` multiplies nothing.
    let mut unit = regex!(r"\d+ ?(-|–|to|\.\.) ?\d+").replace_all(unit, "").to_uppercase();
    for (code, spellings) in SPELLINGS {
        unit = spellings.split(' ').fold(unit, |unit, spelling| unit.replace(spelling, code));
    }
    let scales = |own: &str| is_among(MULTIPLIERS, own) || own.contains("00");
    let counts = |own: &&str| {
        scales(own) || is_money(own) || own.strip_prefix(['K', 'M', 'T']).is_some_and(is_money)
    };
    unit_words(&unit).filter(counts).map(str::to_owned).collect()
}

pub fn unit_words(unit: &str) -> impl Iterator<Item = &str> {
    let words = unit.split(|c: char| !c.is_alphanumeric() && !is_currency(c) && c != '%');
    words.filter(|word| !word.is_empty())
}

/// Refuses a batch cost in `fee` that cannot be added to weights in `weights` times a `time`.
pub fn check_units(weights: &str, fee: &str, time: Option<TimeUnit>) -> Result<(), String> {
    let rates = weights.split('/').skip(1).chain(weights.split("per ").skip(1));
    let mut rates = rates.filter_map(|rate| TimeUnit::named(letters(rate).next()?));
    let (own, other) = (price(weights), price(fee));
    let is_implied = other.is_empty() || (own.is_empty() && other.iter().all(|one| is_money(one)));
    let cause = match time {
        Some(time) if rates.any(|rate| rate != time) => format!("costs count {}", time.name()),
        _ if own == other || is_implied => return Ok(()),
        _ => format!("batch_cost is in {:?}", excerpt(fee)),
    };
    let remedy = "give the weights in the unit of batch_cost, per unit of the times";
    Err(format!("the weights have the unit {:?}, but {cause}; {remedy}", excerpt(weights)))
}
