//! The lines above the jobs: parameters such as `capacity = 3` or `c: 3, p: 9`, and titles.
//!
//! A parameter takes all the numbers and units after its name, or fails. What is left of the line
//! must be a plain title.

use regex_lite::Captures;

use super::draft::{Draft, count};
use super::fault::{Fault, excerpt};
use super::lines::{Line, check_cell, comment, trimmed, uncommented};
use super::names::{Field, names_first_line, simplified, split_remark};
use super::rows::DELIMITERS;
use super::statement::speaks_of_model;
use super::title;
use super::value::{Notation, Scale, TimeUnit, is_number, is_time};
use super::words::{is_among, letters, mentions};

const BREAKS: [char; 4] = [',', ';', '\t', '|'];

/// A name, and the value after it. A unit may stand alone in the next cell.
fn setting() -> String {
    let name = r"(?:[^\d=:,;\t|()\[\]]|\([^)]*\)|\[[^\]\d]*\])+?";
    let number = r"[-+.$€£¥]?\d(?:[^\s,;|=:(\[]|[,:]\d)*";
    let whole = |name: &str| if name.is_ascii() { format!(r"{name}\b") } else { name.to_owned() };
    let units: Vec<_> = TimeUnit::all_names().map(whole).collect();
    let unit = format!(r"[(\[]?(?:{}|jobs?\b|trucks?\b|[$€£¥])[)\].]?", units.join("|"));
    let value = format!(
        r"\[[^\]]*\]|{number}(?:[\s,;|]*{number}| *{unit})*(?:[\s,;|]+{unit} *(?:[,;\t|]|$))?"
    );
    format!(r"(?i)(?:\s*and\b)?({name})([\s=:,;|]*)({value})")
}

/// Takes the parameters that `lines` state.
pub fn read<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    notation: Notation,
    draft: &mut Draft,
) -> Result<(), Fault> {
    let is_content = |line: &str| comment(line.trim_start_matches('"')).is_none();
    let mut lines = lines.filter(|(_, line)| is_content(line) && !line.is_empty()).peekable();
    while let Some((number, line)) = lines.next() {
        let block = lines.peek().and_then(|&(_, below)| block(line, below));
        let number = lines.next_if(|_| block.is_some()).map_or(number, |below| below.0);
        read_line(block.as_deref().unwrap_or(line), notation, draft)
            .map_err(|cause| Fault::at(number, cause))?;
    }
    Ok(())
}

/// A row of parameters' names above a row of their values, as one line of `name = value`.
pub fn block(names: &str, values: &str) -> Option<String> {
    let is_name = |name: &str| Field::parameter(name).is_some();
    if names.contains('=') || !values.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    // Far cheaper than splitting every title in every way.
    names.split([',', ';', '\t', '|', ' ']).chain([names]).find(|name| is_name(name))?;
    DELIMITERS.into_iter().find_map(|delimiter| {
        let (names, values) = (delimiter.split(names), delimiter.split(values));
        let is_block = names.len() == values.len()
            && 2 * names.iter().filter(|name| is_name(name)).count() > names.len()
            && !names.iter().any(|name| is_time(name))
            && names.iter().zip(&values).all(|(name, value)| !is_name(name) || is_time(value))
            && !names_first_line(&names);
        let pairs = names.iter().zip(&values).filter(|(_, value)| !value.is_empty());
        is_block.then(|| pairs.map(|(name, value)| format!("{name} = \"{value}\"; ")).collect())
    })
}

fn read_line(line: &str, notation: Notation, draft: &mut Draft) -> Result<(), String> {
    let text = uncommented(line).replace('"', "");
    let pieces = text.split('\t').chain(text.split([',', ';', '|', ' ', '=']));
    pieces.map(trimmed).try_for_each(check_cell)?;
    // As in `batch_time = 2 # hours`.
    let noted = line.rsplit_once('#').and_then(|(_, note)| TimeUnit::named(note));
    let (mut title, mut end) = (String::new(), 0);
    let span = |setting: &Captures| setting.get(0).map_or(0..0, |all| all.range());
    let mut settings = regex!(&setting()).captures_iter(&text).filter(is_known).peekable();
    while let Some(setting) = settings.next() {
        let (name, own) = (trimmed(&setting[1]), span(&setting));
        let after = &text[own.end..settings.peek().map_or(text.len(), |next| span(next).start)];
        let parameter = Field::parameter(name);
        let value = whole_value(&setting[3], after, parameter);
        match parameter {
            Some(parameter) => {
                draft.note_unit(parameter, split_remark(name).1);
                let mut scale = parameter.scale(name)?;
                let is_bare = scale == Scale::Unstated && is_number(&value);
                if let Some(unit) = noted.filter(|_| is_bare)
                    && matches!(parameter, Field::BatchTime | Field::ReturnTime)
                {
                    // Bare transport times then stay as they are, as under a title's unit.
                    draft.unit.get_or_insert(unit);
                    scale = Scale::Unit(unit);
                }
                draft.set(parameter, &value, scale, notation)?;
            }
            None => draft.stated_jobs = Some(count("n", notation.read("n", &value)?)?),
        }
        let is_one = notation.has_decimal_comma() || line.contains(&format!("\"{value}\""));
        if value.contains(',') && !value.contains(['.', '[']) && !is_one {
            let cause = "may be one number or two; write it with a point, or without a comma";
            return Err(format!("{name} {:?} {cause}", excerpt(&value)));
        }
        title += &text[end..own.start];
        end = own.end;
        // In `truck: capacity 2`, the capacity is not the machine's.
        if title.trim_end().ends_with(':') && speaks_of_model(&title) {
            return Err(title::unread_statement(&text));
        }
    }
    title += &text[end..];
    read_title(&title, draft)
}

/// Takes the units that a title or a footer gives.
pub fn read_title(title: &str, draft: &mut Draft) -> Result<(), String> {
    if mentions("weight weights", title) {
        draft.note_unit(Field::Weight, title.split_once(" in ").map_or("", |(_, unit)| unit));
    }
    title::read(title, &mut draft.unit)
}

/// Not so in `M2`, `vehicles > 2` and `Jobs, 2024`.
fn is_known(setting: &Captures) -> bool {
    let (name, gap) = (trimmed(&setting[1]), &setting[2]);
    let is_count = setting[3].len() < 4 || gap.contains('=');
    let is_n = is_among("n jobs numberofjobs", &simplified(name)) && is_count;
    let is_equal =
        !gap.is_empty() && !name.ends_with(['<', '>', '≤', '≥', '!', '+', '*', '×', '±']);
    is_equal && (is_n || Field::parameter(name).is_some())
}

/// With the rest of its clause, or with the next cell, which may be an unknown unit.
fn whole_value(value: &str, after: &str, parameter: Option<Field>) -> String {
    let mut cells = after.split(BREAKS).map(trimmed);
    let clause = cells.next().filter(|_| !value.ends_with(BREAKS));
    // A comma that no digit follows ends a cell.
    let last_digit = value.rfind(|c: char| c.is_ascii_digit()).unwrap_or(0);
    let (number, unit) =
        value.split_at(value[last_digit..].find(',').map_or(value.len(), |at| last_digit + at));
    let parts = number.split([';', '\t', '|']).chain(unit.split(BREAKS)).chain(clause);
    let parts = parts.chain(cells.next().and_then(|cell| as_unit(cell, parameter))).map(trimmed);
    let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
    // A comma keeps two cells from being read as the groups of one number.
    let is_list = parts.get(1).is_some_and(|part| part.starts_with(char::is_numeric));
    parts.join(if is_list { ", " } else { " " })
}

/// `cell`, if it is a word or a rate such as `min/job`, and no description such as `time per batch`.
/// A parameter is per batch anyway, and the return time per trip.
fn as_unit(cell: &str, parameter: Option<Field>) -> Option<&str> {
    let cell = cell.trim_matches(['(', ')', '[', ']']);
    let implied = match parameter {
        Some(Field::ReturnTime) => regex!(r"(?i)(/|\bper )\s*trip$"),
        _ => regex!(r"(?i)(/|\bper )\s*(batch|run|load|cycle)$"),
    };
    let unit = implied.split(cell).next()?.trim_end();
    let describes = unit != cell && is_among("time duration cost max units", unit);
    let is_word = letters(unit).count() <= 1 && !unit.contains(' ') && letters(cell).count() > 0;
    let is_rate = regex!(r"(?i)^\S* ?((/ ?|\bper )(job|piece|part|item|kg|trip|shift)|\bshifts)$");
    let measure = unit.split_once('/').or(unit.split_once(" per ")).map(|rate| rate.0.trim());
    let is_measured = measure.is_some_and(|own| TimeUnit::named(own).is_some() || own == "kg");
    let may_be = is_word || is_measured || is_rate.is_match(unit);
    (may_be && !describes && !unit.contains('=') && Field::named(unit).is_none()).then_some(unit)
}
