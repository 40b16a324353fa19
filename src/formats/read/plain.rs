//! Plain text: `n c p τ`, then `transport weight` for each job. Another instance may follow.

use super::Collector;
use super::draft::{Draft, count};
use super::lines::{MAX_TITLE_BYTES, MAX_TITLE_LINES, numbered, read_title, words};
use super::names::{Field, Parameter, simplified};
use super::notation::{Notation, is_number};
use super::source::Fault;
use crate::model::JobSpec;

const PARAMETERS: [Parameter; 3] =
    [Parameter::Capacity, Parameter::BatchTime, Parameter::ReturnTime];

const NOT_PLAIN: &str = "expected the four numbers n c p τ, or a header with a transport column";

/// An instance whose first line has been read.
struct Open {
    line: usize,
    jobs: usize,
    draft: Draft,
}

pub fn parse(text: &str, found: &mut Collector) -> Result<(), Fault> {
    let mut notation = Notation::new(false);
    if text.contains(['.', ',']) {
        let lines = numbered(text).map(|(_, line)| words(line)).filter(|words| is_data(words));
        lines.flatten().for_each(|word| notation.learn(word));
    }
    let mut title = Draft::default();
    let mut title_lines = 0;
    let mut open: Option<Open> = None;
    for line @ (number, text) in numbered(text) {
        let words = words(text);
        let at = |cause| Fault::at(number, cause);
        if words.is_empty() || is_legend(&words).map_err(at)? {
            continue;
        }
        match &mut open {
            Some(Open { draft, .. }) => {
                found.count_job().map_err(at)?;
                draft.jobs.push(job(&words, notation).map_err(at)?);
            }
            None if is_data(&words) || (!found.is_empty() && is_number(words[0])) => {
                title_lines = 0;
                let draft = std::mem::take(&mut title);
                open = Some(begin(number, &words, draft, notation, found.is_empty()).map_err(at)?);
            }
            None if title_lines == MAX_TITLE_LINES || text.len() > MAX_TITLE_BYTES => {
                return Err(at(format!("{NOT_PLAIN}; a title cannot be this long")));
            }
            None => {
                title_lines += 1;
                read_title(&mut title, line, notation)?;
            }
        }
        if let Some(done) = open.take_if(|open| open.draft.jobs.len() == open.jobs) {
            found.add(done.draft).map_err(|cause| Fault::at(done.line, cause))?;
        }
    }
    match open {
        Some(Open { line, jobs, draft }) => {
            let listed = draft.jobs.len();
            Err(Fault::at(line, format!("n is {jobs}, but the file ends after {listed} job(s)")))
        }
        None if title != Draft::default() && !found.is_empty() => {
            Err(Fault::new("a parameter follows the last job; move it above the line n c p τ"))
        }
        None => Ok(()),
    }
}

/// Whether a line is meant as numbers, even with a slip in one of them, and not as a title.
fn is_data(words: &[&str]) -> bool {
    let numbers = words.iter().filter(|word| is_number(word)).count();
    numbers >= 2 && is_number(words[0]) && 4 * numbers >= 3 * words.len()
}

/// Whether `words` are `n` and the three parameters, in any order.
pub fn names_first_line(words: &[&str]) -> bool {
    let is_known = |word: &&str| simplified(word) == "n" || Parameter::named(word).is_some();
    words.len() == 4 && words.iter().all(is_known)
}

/// Whether a line only names the numbers below it. Their order is fixed.
fn is_legend(words: &[&str]) -> Result<bool, String> {
    if words[0].starts_with(|c: char| c.is_ascii_digit()) {
        return Ok(false);
    } else if names_first_line(words) {
        let in_order =
            words[1..].iter().map(|word| Parameter::named(word)).eq(PARAMETERS.map(Some));
        return in_order.then_some(true).ok_or("the order must be n c p τ".to_owned());
    }
    match words.iter().map(|word| Field::named(word)).collect::<Vec<_>>()[..] {
        [Some(Field::Transport), Some(Field::Weight)] => Ok(true),
        [Some(Field::Weight), Some(Field::Transport)] => {
            Err("the order must be transport weight".to_owned())
        }
        _ => Ok(false),
    }
}

fn begin(
    line: usize,
    words: &[&str],
    mut draft: Draft,
    notation: Notation,
    is_first: bool,
) -> Result<Open, String> {
    let [jobs, parameters @ ..] = <[&str; 4]>::try_from(words).map_err(|_| match is_first {
        true => NOT_PLAIN,
        false => "there are more jobs than n says",
    })?;
    for (parameter, word) in PARAMETERS.into_iter().zip(parameters) {
        draft.set(parameter, notation.read(parameter.name(), word)?)?;
    }
    match count("n", notation.read("n", jobs)?)? {
        jobs if jobs > super::MAX_JOBS => Err(super::too_many_jobs()),
        jobs => Ok(Open { line, jobs, draft }),
    }
}

fn job(words: &[&str], notation: Notation) -> Result<JobSpec, String> {
    let [transport, weight] = words else {
        return Err(format!("expected transport and weight, but found {} item(s)", words.len()));
    };
    Ok(JobSpec::new(notation.read("transport", transport)?, notation.read("weight", weight)?))
}
