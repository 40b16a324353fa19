//! The numbers of the whole study: in a sentence, and as LaTeX macros for a paper's text.

use super::escape;
use super::measure::Study;
use super::number::{self, NOTHING, counted, percent, ratio};
use super::stats::Range;
use super::summary::{MethodSummary, Summary};

pub fn headline(all: &Summary) -> String {
    let mut text = format!("Proved {} of {}", all.proved, counted(all.instances(), "instance"));
    if all.missing() > 0 {
        text += &format!(", with {} still to run", all.missing());
    }
    let method = &all.algorithm1;
    if let Some(worst) = method.worst {
        text += &format!(
            ". Algorithm 1 is optimal on {} of them. Its ratio is {} on average and {} at worst ({})",
            number::count(method.optimal.0, method.optimal.1),
            ratio(method.mean),
            ratio(method.largest),
            escape::name(worst),
        );
    }
    if all.guaranteed > 0 && all.guaranteed == method.measured {
        text +=
            &format!(", against a mean guarantee of {}", ratio(all.guarantee.map(Range::known)));
    }
    text + "."
}

/// The name, without `\tbs`, and the text of each macro.
pub fn macros(study: &Study, all: &Summary, version: &str, methods: &str) -> Vec<(String, String)> {
    let mut macros: Vec<_> = [
        ("Instances", all.instances().to_string()),
        ("Proved", all.proved.to_string()),
        ("Unproved", all.unproved().to_string()),
        ("Missing", all.missing().to_string()),
        ("MeanGuarantee", ratio(all.guarantee.map(Range::known))),
        ("MeanSharePercent", percent(all.share.mean())),
        ("MaxSharePercent", percent(all.share.largest())),
        ("MeanOverLemma", ratio(all.over_lemma2.mean())),
        ("MaxOverLemma", ratio(all.over_lemma2.largest())),
        ("MeanSeconds", number::small(all.seconds, 4)),
        ("Version", version.into()),
        ("Methods", methods.into()),
    ]
    .into_iter()
    .chain(method_macros(&all.algorithm1))
    .map(|(name, text)| (name.to_owned(), text))
    .collect();
    let rows: Vec<_> = study.rows.iter().collect();
    for (method, name) in study.methods.iter().enumerate().skip(1) {
        let summary = MethodSummary::new(&rows, method);
        let own = [
            ("Name", escape::name(name)),
            ("Failed", summary.failed_runs.to_string()),
            ("Missing", summary.missing_runs.to_string()),
        ];
        let prefix = format!("Heuristic{}", letters(method));
        let named = own.into_iter().chain(method_macros(&summary));
        macros.extend(named.map(|(name, text)| (format!("{prefix}{name}"), text)));
    }
    macros
}

fn method_macros(method: &MethodSummary) -> [(&'static str, String); 6] {
    [
        ("Optimal", number::count(method.optimal.0, method.optimal.1)),
        ("MeanRatio", ratio(method.mean)),
        ("MeanRatioInterval", number::interval(method.interval)),
        ("MedianRatio", ratio(method.median)),
        ("MaxRatio", ratio(method.largest)),
        ("WorstInstance", method.worst.map_or(NOTHING.into(), escape::name)),
    ]
}

/// A, B, … Z, AA, … for 1, 2, …, since a macro's name cannot hold digits.
fn letters(number: usize) -> String {
    match number.checked_sub(1) {
        None => String::new(),
        Some(index) => format!("{}{}", letters(index / 26), char::from(b'A' + (index % 26) as u8)),
    }
}
