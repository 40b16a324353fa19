//! The report of several studies, on the instances that all of them have.

use rustc_hash::FxHashMap;

use super::exact::ExactMethod;
use super::group::Grouping;
use super::input::{Dataset, ReportOptions, Row};
use super::measure::Study;
use super::output::{Contents, Report};
use super::render::{Document, Macros};
use super::subject::Subject;
use super::text::{self, findings};
use super::words::listed_up_to;
use super::{ReportError, escape, figures, tables};

/// No file has the name of a study's own, so a comparison can share a study's folder.
const CONTENTS: Contents = Contents {
    tables: tables::OF_COMPARISON,
    stem: "comparison-",
    texts: ["comparison.md", "comparison.tex", "comparison.html", "comparison-macros.tex"],
};

/// Compares studies on the instances that all of them have.
pub fn of_comparison(datasets: &[Dataset], options: &ReportOptions) -> Result<Report, ReportError> {
    let common = common_rows(datasets);
    let first = common.first().filter(|rows| !rows.is_empty());
    let grouping = Grouping::new(first.ok_or(ReportError::NothingInCommon)?, &options.group_by)?;
    let studies = datasets.iter().zip(&common).map(|(dataset, rows)| Study::new(dataset, rows));
    let studies = &Vec::from_iter(studies);
    let subject = &Subject { studies, exact: ExactMethod::variants(studies), grouping, options };
    let variants = subject.exact_totals();
    let names = datasets.iter().map(|dataset| escape::name(&dataset.name));
    let document = Document {
        title: format!("Studies {}", listed_up_to(4, names)),
        findings: findings::of_comparison(studies, &variants),
        figures: figures::of_comparison(subject),
        ..text::document(subject)
    };
    let mut macros = Macros::new(&document, "Comparison");
    text::macros::of_exact_methods(&mut macros, "Variant", &variants);
    let (macros, paths) = (macros.finish(), CONTENTS.paths(&figures::comparison_names()));
    Ok(CONTENTS.report(subject, document, macros, paths))
}

/// For each study, its rows for those instances of the first that all have, in one order.
fn common_rows(datasets: &[Dataset]) -> Vec<Vec<&Row>> {
    // A row is found by hash and name, or by hash alone if its instance was renamed.
    fn keys(row: &Row) -> [(&str, Option<&str>); 2] {
        [(&row.instance_hash, Some(&row.name)), (&row.instance_hash, None)]
    }
    let indexes = datasets.iter().map(|dataset| {
        FxHashMap::from_iter(
            dataset.rows.iter().rev().flat_map(|row| keys(row).map(|key| (key, row))),
        )
    });
    let indexes: Vec<_> = indexes.collect();
    let mut common = vec![Vec::new(); datasets.len()];
    for row in datasets.iter().take(1).flat_map(|first| &first.rows) {
        let found = indexes.iter().map(|index| keys(row).iter().find_map(|key| index.get(key)));
        let found: Option<Vec<_>> = found.collect();
        common.iter_mut().zip(found.into_iter().flatten()).for_each(|(rows, row)| rows.push(*row));
    }
    common
}
