//! Parsers of an option's value. Each error follows the option's name in clap's message.

use crate::model::Decimal;

pub fn decimal(text: &str) -> Result<Decimal, String> {
    text.trim().parse().map_err(|cause| format!("it {cause}"))
}

pub fn positive(text: &str) -> Result<usize, String> {
    let number = text.trim().parse().ok().filter(|&number| number > 0);
    number.ok_or_else(|| "it must be a whole number, at least 1".to_owned())
}
