//! Telling free text that is harmless, such as `Furnace, week 12`, from text that states something.
//!
//! Titles, footers, notes and unread columns are all judged by the words here.

use super::amount::is_currency;
use super::names::Field;
use super::notation::is_number;
use super::source::excerpt;
use super::time::{TimeUnit, is_time};
use super::words::{is_among, letters, mentions};

/// What the model has, or lacks. Beside a quantity these state something.
const MODEL: &str = "truck trucks lorry lorries van vans car cars cart carts agv agvs fleet \
    vehicle vehicles forklifts cranes machines ovens furnaces capacity batches setup changeover \
    return processing due deadline release before until lkw lkws fahrzeuge kapazität rüstzeit \
    camions camiones véhicules vehículos veicoli veículos грузовика 车辆";
const QUANTITIES: &str = "no both second pair several unlimited two three four five zwei drei";
/// These state something wherever they stand.
const RULES: &str = "deadline deadlines precede precedes precedence incompatible must exclude \
    cancelled canceled makespan lateness tardiness";
/// These state something of all jobs, and so in a title.
const SWEEPING: &str = "two three four five six seven eight nine ten double doubled twice zwei \
    drei vier deux trois dos tres два две три tenths hundredths due release before except without";
const DATES: &str = "today tomorrow tonight morning noon afternoon evening asap monday tuesday \
    wednesday thursday friday saturday sunday mon tue wed thu fri january february march april \
    june july august september october november december montag dienstag mittwoch donnerstag freitag";
/// Cells that switch a job on or off, rank it or count it.
const FLAGS: &str = "yes no y n true false x ja nein oui non high low urgent done closed one two";
/// The names of columns that restrict a schedule or change a number, though they hold text.
const RESTRICTING: &str = "release ready arrival available earliest latest due duedate deadline \
    eta termin liefertermin size family group recipe incompatible compatible conflict conflicts \
    predecessor predecessors successor successors pred precedence after before machine oven \
    furnace vehicle truck batch setup unit units currency include exclude skip urgency importance \
    priority prio";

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
fn is_unit(word: &str) -> bool {
    TimeUnit::named(word).is_some() && !matches!(word, "D" | "H" | "S")
}

/// Whether `text` ties something to a job, a number or a date, as `ready at 10:00` does.
fn is_timed(text: &str) -> bool {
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

/// Whether a cell of the unknown column `name` may be a job's data, and not only a remark.
pub fn is_data(name: &str, cell: &str) -> bool {
    // A digit may only continue a code such as `PO-1042`, but not that of a week or a factor.
    let is_measure = |word: &str| {
        let code = word.split_once(char::is_numeric).map(|(code, _)| code);
        let is_code = |code: &str| code == "#" || code.contains(char::is_alphabetic);
        code.is_some_and(|code| !is_code(code) || is_among("x w kw cw wk q", code))
    };
    is_time(cell)
        || cell.contains(is_currency)
        || cell.split([' ', '(', '[', ':', '+']).any(is_measure)
        || is_unit(cell)
        || is_among(FLAGS, cell)
        || is_among(DATES, cell)
        || mentions(RESTRICTING, name)
}

/// Whether `text` tells of a table, as `Exported from SAP` does and `Printed boards` does not.
pub fn is_footer(text: &str) -> bool {
    let footer = regex!(
        r"(?ix) \b(exported|generated|created|printed|prepared|updated|exportiert|erstellt|gedruckt)
            \s*($|:|\d|(from|by|with|for|von|aus|mit)\b|(on|at|am)\b(\W*$|.*\d|\s\w+day\b))
        | ^(source|quelle|confidential)\s*($|:) | ^stand\s*:
        | (page|seite)\s\d+\s?(of|von|/) | ^end\sof
        | \d\s(rows|records)\b | \btimes\s(\w+\s)?in\s | copyright | ©"
    );
    footer.is_match(text)
}

/// A footer that counts other rows than the table's `jobs` shows that some are missing.
pub fn check_rows(footer: &str, jobs: usize) -> Result<(), String> {
    let mut counts = regex!(r"(?i)(\d+([,.]\d{3})*)\s(rows|records)\b").captures_iter(footer);
    match counts.find(|count| count[1].replace([',', '.'], "") != jobs.to_string()) {
        Some(count) => Err(format!(
            "this says {:?}, but the table has {jobs} job(s); add the others, or remove this line",
            excerpt(&count[0])
        )),
        None => Ok(()),
    }
}

/// Whether `text` would be a title, and one without a unit.
pub fn is_plain(text: &str) -> bool {
    let mut unit = None;
    read_title(text, &mut unit).is_ok() && unit.is_none()
}

/// A title's numbers must all name or date something. It may give a `unit` to the times.
pub fn read_title(title: &str, unit: &mut Option<TimeUnit>) -> Result<(), String> {
    let title = title.trim_matches([' ', ',', ';', '\t', '|', '\n']);
    let lower = title.to_lowercase();
    let rest = regex!(&naming()).replace_all(&lower, "№");
    // In `furnace 2 trucks` and `shift 8 h` the number counts.
    let counts = |after: &str| {
        let word = after.split(' ').nth(1).unwrap_or_default();
        (word.ends_with('s') && is_among(MODEL, word)) || is_among("h min", word)
    };
    let lacks_value = |cell: &str| {
        let name = cell.split(':').next().unwrap_or(cell);
        Field::parameter(name).is_some() && (name != cell || name.trim().len() > 2)
    };
    let is_set = lower.split([':', ',', ';', '\t']).skip(1).any(|cell| is_number(cell.trim()));
    // `day shift`, `H. Wei` and `Smith's jobs` name no unit.
    let is_unit = |word: &&str| {
        let mut cells = rest.split([',', ';', '\t', ':', '(', ')', '[', ']']);
        (word.len() > 2 && !is_among("day week tag jour second", word))
            || rest.contains(&format!("in {word}"))
            || (word.len() < 3 && cells.any(|cell| cell.trim() == *word))
    };
    let units: Vec<_> = letters(&rest).filter(is_unit).filter_map(TimeUnit::named).collect();
    // This announces a unit of time, known or not, or gives the times another meaning.
    let measure = regex!(r"\btimes? (\w+ ){0,2}in \w+s\b|\b(units?|einheit):|round.?trip");
    let is_statement = rest.contains(|c: char| c.is_numeric() || "=两二三".contains(c))
        || mentions(SWEEPING, &rest)
        || (units.is_empty() && (states(&rest) || measure.is_match(&rest)))
        || mentions(RULES, &rest)
        || is_timed(title)
        || lower.split([',', ';', '\t', '|']).any(lacks_value)
        || ((is_set || !units.is_empty()) && speaks_of_model(&rest))
        || rest.contains("per№")
        || rest.split('№').skip(1).any(counts)
        || units.iter().any(|own| unit.get_or_insert(*own) != own);
    if is_statement { Err(unread_statement(title)) } else { Ok(()) }
}

pub fn unread_statement(statement: &str) -> String {
    format!(
        "{:?} states something that tbs does not read: the parameters are capacity, batch_time, \
         return_time, vehicles and batch_cost. If it is a title, put # before it",
        excerpt(statement)
    )
}
