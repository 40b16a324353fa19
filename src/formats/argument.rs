//! Parsers of an option's value. Each error follows the option's name in clap's message.

use crate::model::Decimal;

pub fn decimal(text: &str) -> Result<Decimal, String> {
    text.trim().parse().map_err(|cause| format!("it {cause}"))
}

pub fn fraction(text: &str) -> Result<Decimal, String> {
    let number = decimal(text).ok().filter(|&number| number <= 1.into());
    number.ok_or_else(|| "it must be a fraction from 0 to 1, such as 0.01 for 1%".to_owned())
}

pub fn positive(text: &str) -> Result<usize, String> {
    let number = text.trim().parse().ok().filter(|&number| number > 0);
    number.ok_or_else(|| "it must be a whole number, at least 1".to_owned())
}
