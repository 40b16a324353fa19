//! The instances in words, as a paper describes its experiment.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::ALTERED;
use crate::report::escape::{self, quoted};
use crate::report::group::{Factor, cells};
use crate::report::input::Row;
use crate::report::key::Key;
use crate::report::measure::Study;
use crate::report::words::{around, counted, listed, listed_up_to, plural};

/// The sentences on the size of the study, its factors and its distributions.
pub fn design(study: &Study) -> Vec<String> {
    let rows: Vec<_> = study.rows.iter().map(|row| row.row).collect();
    let drawn: Vec<_> = rows.iter().copied().filter(|row| row.stream.is_some()).collect();
    let mut sentences = vec![size(&rows)];
    sentences.extend(factors(&rows));
    sentences.extend(constants(&rows));
    sentences.extend(distributions(&drawn, rows.len()));
    sentences.extend(alterations(&rows));
    let units = study.rows.iter().map(|row| row.unit + 1).max().unwrap_or(0);
    if units < rows.len() {
        sentences.push(format!(
            "Instances that were drawn from the same random numbers count as one unit in \
             intervals and tests, which leaves {}.",
            counted(units, "independent unit")
        ));
    } else if drawn.len() > 1 {
        sentences.push("No two instances were drawn from the same random numbers.".into());
    }
    let rounded = rows.iter().filter(|row| !row.meta.get("rounded_to_decimals").is_empty()).count();
    if rounded > 0 {
        let decimals = Factor::new(Key::meta("rounded_to_decimals"), &rows).values();
        let rounded = counted(rounded, "instance");
        sentences.push(format!("The numbers of {rounded} were rounded to {decimals} decimals."));
    }
    let ignored = rows.iter().map(|row| row.meta.get("ignored_columns"));
    let ignored = BTreeSet::from_iter(ignored).into_iter();
    let ignored =
        ignored.flat_map(|list| serde_json::from_str::<Vec<String>>(list).unwrap_or_default());
    let ignored = BTreeSet::from_iter(ignored.map(|name| quoted(&name)));
    let opening = format!("The input's column{} ", plural(ignored.len()));
    let end = format!(" {} left out of the model.", was(ignored.len()));
    sentences.extend(around(&opening, listed_up_to(20, ignored), &end));
    sentences
}

fn was(count: usize) -> &'static str {
    if count == 1 { "was" } else { "were" }
}

fn size(rows: &[&Row]) -> String {
    let mut text = format!("The study has {}", counted(rows.len(), "instance"));
    let jobs = || rows.iter().map(|row| row.jobs);
    match jobs().min().zip(jobs().max()) {
        Some((fewest, most)) if fewest < most => text += &format!(" of {fewest} to {most} jobs"),
        Some((_, most)) => text += &format!(" of {}", counted(most, "job")),
        None => {}
    }
    let seeds = Factor::new(Key::meta("seed"), rows);
    let known = seeds.levels.iter().filter(|seed| !seed.text.is_empty()).count();
    if known > 0 {
        let some = if known < seeds.levels.len() { " some" } else { "" };
        text += &format!(",{some} generated with the seed{} {}", plural(known), seeds.values());
    }
    text + "."
}

/// A key's name in a sentence, with the symbol that the tables use for it.
fn noun(key: &Key) -> String {
    match key {
        Key::Meta(_) | Key::BatchCost => key.noun(),
        _ => format!("{} {}", key.noun(), key.heading()),
    }
}

fn factors(rows: &[&Row]) -> Option<String> {
    let factors = Factor::of_design(rows);
    let each = factors.iter().map(|one| format!("{} ({})", noun(&one.key), one.values_or_none()));
    let sizes: Vec<_> = cells(&factors, rows.len()).iter().map(Vec::len).collect();
    let (&fewest, &most) =
        sizes.iter().min().zip(sizes.iter().max()).filter(|_| !factors.is_empty())?;
    let combinations =
        factors.iter().map(|factor| factor.levels.len()).fold(1, usize::saturating_mul);
    let is_crossed =
        factors.len() > 1 && combinations == sizes.len() && !factors.iter().any(Factor::has_gaps);
    Some(format!(
        "{} {}, with {}{} in each of {} cells.",
        if is_crossed { "A full factorial design crosses" } else { "They differ in" },
        listed(each),
        if fewest < most { format!("{fewest} to ") } else { String::new() },
        counted(most, "instance"),
        sizes.len(),
    ))
}

/// The parameters that all instances share.
fn constants(rows: &[&Row]) -> Option<String> {
    let first = rows.first().filter(|_| rows.len() > 1)?;
    let keys = [Key::Capacity, Key::meta("load"), Key::BatchTime, Key::ReturnTime];
    let shared = keys.into_iter().chain([Key::Vehicles, Key::BatchCost]).filter_map(|key| {
        let value = key.value(first);
        let is_shared = !value.is_empty() && rows.iter().all(|row| key.value(row) == value);
        is_shared.then(|| match (&key, &*value) {
            (Key::Vehicles, "1") => "one vehicle".into(),
            (Key::Vehicles, _) => counted(first.vehicles, "vehicle"),
            (Key::BatchCost, "0") => "no batch cost".into(),
            (Key::Meta(_) | Key::BatchCost, _) => {
                format!("{} {}", noun(&key), escape::name(&value))
            }
            _ => format!("{} = {value}", noun(&key)),
        })
    });
    around("All have ", listed(shared), ".")
}

/// The parts of a generated instance that are not the generator's.
fn altered(row: &Row) -> &str {
    if row.is_generated { row.meta.get(ALTERED) } else { "" }
}

/// A sentence for each kind of change that was made to generated instances.
fn alterations(rows: &[&Row]) -> Vec<String> {
    let mut counts = BTreeMap::<_, usize>::new();
    for parts in rows.iter().map(|row| altered(row)).filter(|parts| !parts.is_empty()) {
        *counts.entry(parts).or_default() += 1;
    }
    let noun = |part: &str| match part {
        "batch_time" => "the batch time".to_owned(),
        "transport" => "the transport times".to_owned(),
        "weight" => "the weights".to_owned(),
        other => escape::name(other),
    };
    let sentence = |(parts, count): (&str, usize)| {
        format!(
            "After being generated, {} {} changed, so that the generator's rules no longer give {}.",
            counted(count, "instance"),
            was(count),
            listed(parts.split(' ').map(noun)),
        )
    };
    counts.into_iter().map(sentence).collect()
}

/// Each of the generator's rules, for those of all the study's `instances` that follow it.
fn distributions(drawn: &[&Row], instances: usize) -> Vec<String> {
    let following = |part: &str| -> Vec<_> {
        drawn.iter().copied().filter(|row| !altered(row).contains(part)).collect()
    };
    let sentence = |rows: &[&Row], rule: String| match rows.len() {
        0 => None,
        count if count == instances => Some(format!("{}{}.", rule[..1].to_uppercase(), &rule[1..])),
        count => Some(format!("In {count} of the instances, {rule}.")),
    };
    let range = |name, rows: &[&Row]| {
        let factor = Factor::new(Key::meta(name), rows);
        let count = factor.levels.iter().filter(|level| !level.text.is_empty()).count();
        if count == 1 { factor.values() } else { "the instance's range".into() }
    };

    let timed = following("transport");
    let finer = match Factor::new(Key::meta("resolution"), &timed).values() {
        one if one == "1" => String::new(),
        values => format!(", measured more finely by the resolution ({values})"),
    };
    let times =
        format!("transport times are uniform integers in {}{finer}", range("transport", &timed));

    let weighted = following("weight");
    let families = Factor::new(Key::meta("family"), &weighted).levels;
    let weights = families.iter().map(|family| {
        let rule = match family.text.as_str() {
            "uniform" => format!("a uniform integer in {}", range("weight", &weighted)),
            "weak" => "its round trip plus a uniform integer in −20..20, and at least 1".into(),
            "proportional" => "its round trip".into(),
            _ => "1".into(),
        };
        if families.len() > 1 { format!("{rule} (family {})", family.text) } else { rule }
    });
    let mut weights = format!("a job's weight is {}", weights.collect::<Vec<_>>().join(", or "));
    let is_finer = |row: &&Row| !matches!(row.meta.get("resolution"), "" | "1");
    if weights.contains("round trip") && weighted.iter().any(is_finer) {
        weights += ", where the round trip is divided by the resolution and rounded up";
    } else if weights.contains("round trip")
        && weighted.iter().any(|row| row.return_time.places() > 0)
    {
        weights += ", where the round trip is rounded up";
    }

    let loaded: Vec<_> =
        drawn.iter().copied().filter(|row| !row.meta.get("load").is_empty()).collect();
    let load = "the batch time p is the product of the load, the capacity and the mean round trip \
                (transport plus return), rounded to an integer";
    let sentences = [(timed, times), (weighted, weights), (loaded, load.to_owned())];
    sentences.into_iter().filter_map(|(rows, rule)| sentence(&rows, rule)).collect()
}
