//! The figures. Each is described once, as a [`Chart`], which can be drawn in any size and format.
//! None grows with the number of instances.

mod chart;
mod growth;
mod places;
mod profiles;
mod ratios;
mod series;

use sha2::{Digest, Sha256};

use super::key::Key;
use super::render::Figure;
use super::subject::Subject;
use chart::{COLUMN, Chart, PAGE};

/// A figure's name, and what makes it if the subject has something for it.
type Kind = (&'static str, fn(&Subject) -> Option<Chart>);

const OF_QUALITY: [Kind; 2] = [
    ("quality-profile", profiles::quality),
    ("ratio-against-guarantee", ratios::against_guarantee),
];

/// These are also a comparison's.
const OF_EFFORT: [Kind; 4] = [
    ("time-by-n", growth::time),
    ("nodes-by-n", growth::nodes),
    ("proved-by-time", profiles::proved_by_time),
    ("performance-profile", profiles::performance),
];

/// Those figures that have something to show.
pub fn of_study(subject: &Subject) -> Vec<Figure> {
    let grouping = &subject.grouping;
    let others = grouping.design.iter();
    let others = others.filter(|other| grouping.factors.iter().all(|one| one.key != other.key));
    let trends = (grouping.factors.iter().chain(others))
        .filter_map(|factor| Some(figure(trend_name(&factor.key), ratios::by(subject, factor)?)));
    let kinds = OF_QUALITY.iter().chain(&OF_EFFORT);
    let fixed = kinds.filter_map(|&(name, make)| Some(figure(name.into(), make(subject)?)));
    fixed.chain(trends).collect()
}

pub fn of_comparison(subject: &Subject) -> Vec<Figure> {
    let named = comparison_names().into_iter().zip(OF_EFFORT);
    named.filter_map(|(name, (_, make))| Some(figure(name, make(subject)?))).collect()
}

/// The names of the figures that any options could give a study with these keys.
pub fn study_names(keys: Vec<Key>) -> Vec<String> {
    let usual = Key::usual().into_iter().filter(|key| !keys.contains(key));
    let trends = keys.iter().cloned().chain(usual).map(|key| trend_name(&key));
    trends.chain(OF_QUALITY.iter().chain(&OF_EFFORT).map(|kind| kind.0.into())).collect()
}

pub fn comparison_names() -> Vec<String> {
    OF_EFFORT.map(|(name, _)| format!("comparison-{name}")).into()
}

/// A key that is not a plain word is told apart by its hash.
fn trend_name(key: &Key) -> String {
    let key = key.name();
    let is_plain = |c: &char| c.is_ascii_lowercase() || c.is_ascii_digit() || *c == '_';
    let word: String = key.to_ascii_lowercase().chars().filter(is_plain).take(40).collect();
    if word == key {
        return format!("ratio-by-{word}");
    }
    let hash = Sha256::digest(&key);
    format!("ratio-by-{word}-{:02x}{:02x}{:02x}", hash[0], hash[1], hash[2])
}

fn figure(name: String, chart: Chart) -> Figure {
    Figure {
        name,
        drawing: chart.draw(PAGE),
        in_column: chart.draw(COLUMN),
        caption: chart.caption,
    }
}
