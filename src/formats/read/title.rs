//! Titles. One is plain if it states nothing, and all its numbers name or date something.

use super::fault::excerpt;
use super::names::Field;
use super::statement::{MODEL, RULES, is_timed, speaks_of_model, states};
use super::value::{TimeUnit, is_number};
use super::words::{is_among, letters, mentions};

/// These state something of all jobs, and so in a title.
const SWEEPING: &str = "two three four five six seven eight nine ten double doubled twice zwei \
    drei vier deux trois dos tres два две три tenths hundredths due release before except without";
/// Words that the number after them names.
const NUMBERED: &str = "week|wk|kw|cw|woche|semaine|semana|day|month|year|quarter|period|shift|\
    version|rev|revision|page|table|figure|sheet|report|list|plan|schedule|set|dataset|instance|\
    example|problem|test|case|scenario|experiment|run|seed|replicate|furnace|oven|kiln|machine|ofen|\
    horno|plant|factory|werk|line|linie|hall|halle|site|shop|building|department|project|order|\
    campaign|tabelle|seite|erp|sap|ext|auftrag|lot|id|no|nr|number|#|печь|цех|неделя|第";

/// A date, a year, `week 12`, `Batch 7`, a code such as `Q3`, `2nd`, `20 jobs`, `name =` and a rule.
fn naming() -> String {
    let month = "(jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]*";
    let day = r"\d\d?(st|nd|rd|th|\.|-\d\d?)?";
    let date = format!(r"\d+[-/.年]\d+[-/.月]\d+日?|{day}[ -]{month}(-\d+)?\b|{month} {day}\b");
    [
        &format!(r"(\b({date})(,? \d{{4}})?|^time:)([ t,]+(at )?\d\d?:\d\d\S*)?"),
        r"\b20[1-4]\d\b([-/]\d+)?|\((19|20)\d\d\)|^source: \D*\d{4}\b",
        &format!(r"(^|[^a-z])({NUMBERED})[ \t.,;:#_-]*\d[\d./-]*( of \d+)?"),
        // In `max batch 7` and `batch 7 jobs` the number counts.
        r"(^|[,;\t–-] *)(batch|charge|heat) \d+($|[,;\t:]| [(–-]| o[fn] | for )",
        r"\b[a-wyz]{1,3}[-_]?\d[\w.-]*|\b\d+(st|nd|rd|th)\b|^\d\. |https?:\S+|==+",
        r"\b(\d+|two|three|four|five|six|ten) (jobs|orders|rows|records|columns)\b|two.stage",
        r"^(title|name|author|source|date|sep) *=|(instance|seed|week) *= *\w+",
    ]
    .join("|")
}

/// Whether `text` would be a title, and one without a unit.
pub fn is_plain(text: &str) -> bool {
    let mut unit = None;
    read(text, &mut unit).is_ok() && unit.is_none()
}

/// Refuses a title that is not plain. It may give a `unit` to the times.
pub fn read(title: &str, unit: &mut Option<TimeUnit>) -> Result<(), String> {
    let title = title.trim_matches([' ', ',', ';', '\t', '|', '\n']);
    let lower = title.to_lowercase();
    // Each number that names something becomes №.
    let rest = regex!(&naming()).replace_all(&lower, "№");
    let units = units_in(&rest);
    // This announces a unit of time, known or not, or gives the times another meaning.
    let measure = regex!(r"\btimes? (\w+ ){0,2}in \w+s\b|\b(units?|einheit):|round.?trip");
    let has_value = lower.split([':', ',', ';', '\t']).skip(1).any(|cell| is_number(cell.trim()));
    let is_statement = has_quantity(&rest)
        || mentions(SWEEPING, &rest)
        || mentions(RULES, &rest)
        || is_timed(title)
        || lower.split([',', ';', '\t', '|']).any(is_parameter_without_value)
        || (units.is_empty() && (states(&rest) || measure.is_match(&rest)))
        || ((has_value || !units.is_empty()) && speaks_of_model(&rest))
        || units.iter().any(|own| unit.get_or_insert(*own) != own);
    if is_statement { Err(unread_statement(title)) } else { Ok(()) }
}

/// Whether a number is left, or one that seemed to name something counts, as in `furnace 2 trucks`.
fn has_quantity(rest: &str) -> bool {
    let counts = |after: &str| {
        let word = after.split(' ').nth(1).unwrap_or_default();
        (word.ends_with('s') && is_among(MODEL, word)) || is_among("h min", word)
    };
    rest.contains(|c: char| c.is_numeric() || "=两二三".contains(c))
        || rest.contains("per№")
        || rest.split('№').skip(1).any(counts)
}

fn is_parameter_without_value(cell: &str) -> bool {
    let name = cell.split(':').next().unwrap_or(cell);
    Field::parameter(name).is_some() && (name != cell || name.trim().len() > 2)
}

/// `day shift`, `H. Wei` and `Smith's jobs` name none.
fn units_in(title: &str) -> Vec<TimeUnit> {
    let is_meant = |word: &&str| {
        let mut cells = title.split([',', ';', '\t', ':', '(', ')', '[', ']']);
        (word.len() > 2 && !is_among("day week tag jour second", word))
            || title.contains(&format!("in {word}"))
            || (word.len() < 3 && cells.any(|cell| cell.trim() == *word))
    };
    letters(title).filter(is_meant).filter_map(TimeUnit::named).collect()
}

pub fn unread_statement(statement: &str) -> String {
    format!(
        "{:?} states something that tbs does not read: the parameters are capacity, batch_time, \
         return_time, vehicles and batch_cost. If it is a title, put # before it",
        excerpt(statement)
    )
}
