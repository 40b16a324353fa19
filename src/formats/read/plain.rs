//! Plain text: `n c p τ`, then `transport weight` for each job. Another instance may follow.

use super::collector::Collector;
use super::draft::{Draft, count};
use super::fault::Fault;
use super::lines::{Line, MAX_TITLE_LINES, numbered, words};
use super::names::{Field, names_first_line};
use super::preamble;
use super::table::without_transport;
use super::value::{Notation, Scale, Time, is_time};

const PARAMETERS: [Field; 3] = [Field::Capacity, Field::BatchTime, Field::ReturnTime];

const NOT_PLAIN: &str =
    "expected the four numbers n c p τ, or a header with a transport column above the numbers";
const UNITS_IN_NUMBERS: &str = "plain text takes a unit only after each time, as in 38min";

pub fn parse(
    text: &str,
    mut notation: Notation,
    common: &Draft,
    found: &mut Collector,
) -> Result<(), Fault> {
    if text.contains(['.', ',']) {
        let lines = numbered(text).map(|(_, line)| words(line)).filter(|words| is_data(words));
        lines.flatten().for_each(|word| notation.learn(word));
    }
    let outcome = read_all(text, notation, common, found);
    // What is no plain text may well be meant as a table.
    found.is_empty().then(|| without_transport(text)).flatten().map_or(outcome, Err)
}

fn read_all(
    text: &str,
    notation: Notation,
    common: &Draft,
    found: &mut Collector,
) -> Result<(), Fault> {
    let mut lines = numbered(text);
    let mut title = Vec::<Line>::new();
    while let Some((line @ (number, _), words)) = next_content(&mut lines)? {
        let at = |cause| Fault::at(number, cause);
        if is_data(&words) || (!found.is_empty() && is_time(words[0])) {
            let mut draft = common.clone();
            preamble::read(title.drain(..), notation, &mut draft)?;
            let jobs = read_first_line(&words, notation, &mut draft, found).map_err(at)?;
            for listed in 0..jobs {
                let ends = || at(format!("n is {jobs}, but the file ends after {listed} job(s)"));
                let ((number, _), words) = next_content(&mut lines)?.ok_or_else(ends)?;
                read_job(&words, notation, &mut draft).map_err(|cause| Fault::at(number, cause))?;
            }
            found.add(draft).map_err(at)?;
        } else if title.len() == MAX_TITLE_LINES {
            return Err(at(format!("{NOT_PLAIN}; a title cannot be this long")));
        } else {
            title.push(line);
        }
    }
    let mut rest = Draft::default();
    preamble::read(title.iter().copied(), notation, &mut rest)?;
    if rest != Draft::default() && !found.is_empty() {
        let cause = "a parameter follows the last job; move it above the line n c p τ";
        return Err(Fault::at(title[0].0, cause));
    }
    Ok(())
}

/// The next line that is neither empty, a comment nor a legend, and its words.
fn next_content<'a>(
    lines: &mut impl Iterator<Item = Line<'a>>,
) -> Result<Option<(Line<'a>, Vec<&'a str>)>, Fault> {
    for line in lines {
        let words = words(line.1);
        if !words.is_empty() && !is_legend(&words).map_err(|cause| Fault::at(line.0, cause))? {
            return Ok(Some((line, words)));
        }
    }
    Ok(None)
}

/// Whether a line is meant as numbers, even with a slip in one of them, and not as a title.
fn is_data(words: &[&str]) -> bool {
    let numbers = words.iter().filter(|word| is_time(word)).count();
    numbers >= 2 && is_time(words[0]) && 4 * numbers >= 3 * words.len()
}

/// Whether a line only names the numbers below it. Their order is fixed.
fn is_legend(words: &[&str]) -> Result<bool, &'static str> {
    if words[0].starts_with(char::is_numeric) {
        return Ok(false);
    }
    let in_order = || words[1..].iter().map(|word| Field::parameter(word)).eq(PARAMETERS.map(Some));
    let has_unit = |word: &&str| Field::Transport.scale(word) != Ok(Scale::Unstated);
    match words.iter().map(|word| Field::named(word)).collect::<Vec<_>>()[..] {
        [Some(Field::Weight), Some(Field::Transport)] => Err("the order must be transport weight"),
        [Some(Field::Transport), Some(Field::Weight)] if !has_unit(&words[0]) => Ok(true),
        [Some(Field::Transport), Some(Field::Weight)] => Err(UNITS_IN_NUMBERS),
        _ if !names_first_line(words) => Ok(false),
        _ if !in_order() => Err("the order must be n c p τ"),
        _ if words.iter().any(has_unit) => Err(UNITS_IN_NUMBERS),
        _ => Ok(true),
    }
}

/// Returns n.
fn read_first_line(
    words: &[&str],
    notation: Notation,
    draft: &mut Draft,
    found: &mut Collector,
) -> Result<usize, String> {
    let [jobs, parameters @ ..] = <[&str; 4]>::try_from(words).map_err(|_| {
        if found.is_empty() { NOT_PLAIN } else { "there are more jobs than n says" }
    })?;
    for (parameter, word) in PARAMETERS.into_iter().zip(parameters) {
        draft.set(parameter, word, Scale::Unstated, notation)?;
    }
    let jobs = count("n", notation.read("n", jobs)?)?;
    found.expect_jobs(jobs)?;
    draft.jobs.reserve_exact(jobs);
    Ok(jobs)
}

fn read_job(words: &[&str], notation: Notation, draft: &mut Draft) -> Result<(), String> {
    let [transport, weight] = words else {
        return Err(format!("expected transport and weight, but found {} item(s)", words.len()));
    };
    let transport = Time::read("transport", transport, Scale::Unstated, notation)?;
    draft.push(None, transport, notation.read("weight", weight)?);
    Ok(())
}
