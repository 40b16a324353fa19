//! A stored number as text, with the unit that its cell's format shows.

use calamine::Data;

use super::cell::unreadable;
use crate::formats::read::value::is_currency;
use crate::model::Decimal;

/// The stored `number`, with the unit that stands before or after the digits where it is `shown`.
pub fn number_text(number: f64, shown: &str) -> String {
    let is_unit = |c: char| c.is_alphabetic() || is_currency(c) || "%/'".contains(c);
    let around = shown.split_once(char::is_numeric).zip(shown.rsplit_once(char::is_numeric));
    let (before, after) = around.map_or(("", ""), |(start, end)| (start.0, end.1));
    let [before, after] = [before, after].map(|own| own.trim_matches(|c| !is_unit(c)));
    let percent = || number.to_string().parse::<Decimal>().ok()?.times(100.into());
    let percent = (before == "%" || after == "%").then(percent).flatten();
    format!("{before}{}{after}", percent.map_or(number.to_string(), |own| own.to_string()))
}

/// With its units spelt out, so that no column's name can make `0:02` two seconds.
pub fn duration_text(milliseconds: f64) -> String {
    let (sign, total) =
        (if milliseconds < 0.0 { "-" } else { "" }, milliseconds.abs().round() as u64);
    let (minutes, rest) = (total / 60_000, total % 60_000);
    let seconds = if rest == 0 { String::new() } else { format!("{}s", rest as f64 / 1000.0) };
    format!("{sign}{}h{}min{seconds}", minutes / 60, minutes % 60)
}

/// For Excel, which stores the `format` and not what it shows.
pub fn cell_text(value: &Data, format: &str) -> String {
    const MILLISECONDS_PER_DAY: f64 = 86_400_000.0;
    /// Later days are dates, even where the format shows their hour.
    const FIRST_DATE: f64 = 61.0;
    match value {
        Data::Float(number) if !matches!(format, "" | "General" | "0.00") => {
            let (shown, codes) =
                if format == "0" { (format.into(), String::new()) } else { sample(format) };
            let has_cases = format.contains(['<', '>']) && format.contains('"');
            let is_split = shown.trim_matches(|c| c != '0').contains(|c| !"0.,/ E+-".contains(c));
            // pandas writes a duration in days, and shows it as 0.
            let is_unseen = shown.is_empty() || (format == "0" && 0.0 < *number && *number < 0.5);
            if has_cases || is_split || is_unseen || codes.trim_end().ends_with(',') {
                return unreadable("its format shows another number; choose General or Time");
            }
            number_text(*number, &shown)
        }
        Data::DateTime(time) => {
            let codes = sample(format).1.to_lowercase();
            let is_clock = codes.contains(['h', 's']) && !codes.contains('y');
            if time.is_duration() || (is_clock && time.as_f64() < FIRST_DATE) {
                return duration_text(time.as_f64() * MILLISECONDS_PER_DAY);
            }
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => other.to_string(),
    }
}

/// How a number format shows a positive number, with 0 for each digit; and its codes alone.
fn sample(format: &str) -> (String, String) {
    // Text, a currency, padding or a colour, and a code.
    let parts =
        regex!(r#""([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]|((?i:general)|.)"#);
    let (mut shown, mut codes) = (String::new(), String::new());
    for part in parts.captures_iter(format).take_while(|part| &part[0] != ";") {
        let code = part.get(4).map_or("", |code| code.as_str());
        let is_digit = matches!(code, "#" | "?" | "@") || code.eq_ignore_ascii_case("general");
        let text = part.iter().skip(1).flatten().next().map_or("", |text| text.as_str());
        shown += if is_digit { "0" } else { text };
        codes += code;
    }
    (shown, codes)
}
