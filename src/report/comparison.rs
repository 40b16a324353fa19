//! The report of several studies, on the instances that all of them have.

use rustc_hash::FxHashMap;

use super::bounds::false_claims;
use super::exact::{EffortSummary, ExactMethod};
use super::group::Grouping;
use super::input::{Dataset, ReportOptions, Row};
use super::macros::{Macros, of_exact};
use super::measure::Study;
use super::methods::{commands, methods, paragraphs};
use super::number::{TimeUnit, counted, listed};
use super::render::Document;
use super::setup::Setup;
use super::theorems::disagreements;
use super::{Names, Report, ReportError, escape, figures, tables};

/// None is the name of a study's own file, so a comparison can share a study's folder.
const NAMES: Names = Names {
    stem: "comparison-",
    summary: "comparison",
    page: "comparison.html",
    tables: &["studies", "variants", "heuristics"],
    sheets: &["", "-solver", "-heuristics"],
};

/// Compares studies on the instances that all of them have.
pub fn of_comparison(datasets: &[Dataset], options: &ReportOptions) -> Result<Report, ReportError> {
    let common = common_rows(datasets);
    let first = common.first().filter(|rows| !rows.is_empty());
    let grouping = Grouping::new(first.ok_or(ReportError::NothingInCommon)?, &options.group_by)?;
    let studies: Vec<_> =
        datasets.iter().zip(&common).map(|(dataset, rows)| Study::new(dataset, rows)).collect();
    let variants = ExactMethod::variants(&studies);
    let (table, csv) = tables::study_table(&studies, &grouping);
    let (side_by_side, solver_csv) = tables::variant_table(&variants, &grouping);
    let has_heuristics = studies.iter().any(Study::has_heuristics);
    let (spread, spread_csv) =
        has_heuristics.then(|| tables::spread_table(&studies, &grouping)).unzip();

    let mut document = Document {
        title: format!("Studies {}", listed(&studies.iter().map(name).collect::<Vec<_>>(), 4)),
        findings: vec![headline(&studies)],
        tables: [table, side_by_side].into_iter().chain(spread).collect(),
        figures: figures::of_effort(NAMES.stem, &variants, &grouping),
        methods: joint_methods(&studies),
        latex_prefix: options.prefix(),
        ..Document::default()
    };
    let mut macros = Macros::default();
    for (index, (study, variant)) in studies.iter().zip(&variants).enumerate() {
        let own = |line: String| format!("In {}: {line}", name(study));
        document.contradictions.extend(study.contradictions().map(own));
        document
            .caveats
            .extend(Setup::new(std::slice::from_ref(study)).warnings().into_iter().map(own));
        document.warnings.extend(study.dataset.input_warnings.iter().cloned().map(own));
        document.warnings.extend(false_claims(study).into_iter().map(own));
        document.commands.extend(commands(study.dataset));
        let all = EffortSummary::new(variant, &study.all());
        document.findings.extend(all.wall.map(|wall| {
            let [mean, most] = [wall.mean, wall.largest].map(TimeUnit::with_symbol);
            format!("In {} the solver took {mean} on average and {most} at most.", name(study))
        }));
        macros.add_numbered("Variant", index, variant.name, of_exact(variant.name, &all));
    }
    document.contradictions.extend(disagreements(&studies));
    let setup = Setup::new(&studies);
    let mixed = [setup.mixed_resources(), setup.mixed_versions()].into_iter().flatten();
    document.caveats.extend(mixed.map(|mixed| format!("The compared runs had different {mixed}.")));
    document.warnings.extend(document.caveats.clone());

    let macros = document.latex_macros(&macros, "Comparison");
    let mut report =
        Report::new(document, &NAMES, macros, [Some(csv), Some(solver_csv), spread_csv]);
    report.retire(NAMES.paths(figures::effort_names(NAMES.stem)));
    Ok(report)
}

/// What holds for all the studies, and then what holds for each.
fn joint_methods(studies: &[Study]) -> Vec<String> {
    let own = |study| methods(study, &Setup::new(std::slice::from_ref(study)));
    let each: Vec<_> = studies.iter().map(own).collect();
    let is_shared =
        |sentence: &String| each.iter().all(|own| own.iter().any(|all| all.contains(sentence)));
    let shared = each[0].clone().map(|all| all.into_iter().filter(is_shared).collect());
    let apart = studies.iter().zip(&each).map(|(study, own)| {
        let mut rest: Vec<_> = own.concat().into_iter().filter(|one| !is_shared(one)).collect();
        if let Some(first) = rest.first_mut() {
            *first = format!("In the study “{}”: {first}", name(study));
        }
        rest
    });
    paragraphs(shared.into_iter().chain(apart))
}

fn name(study: &Study) -> String {
    escape::name(&study.dataset.name)
}

/// For each study, its rows for those instances of the first that all have, in one order.
fn common_rows(datasets: &[Dataset]) -> Vec<Vec<&Row>> {
    let indexes: Vec<_> = datasets.iter().map(Index::new).collect();
    let mut common = vec![Vec::new(); datasets.len()];
    for row in datasets.iter().take(1).flat_map(|first| &first.rows) {
        let found: Option<Vec<_>> = indexes.iter().map(|index| index.find(row)).collect();
        common.iter_mut().zip(found.into_iter().flatten()).for_each(|(rows, row)| rows.push(row));
    }
    common
}

/// A study's rows by hash and name, and by hash alone for an instance that was renamed.
struct Index<'a>(FxHashMap<(&'a str, Option<&'a str>), &'a Row>);

impl<'a> Index<'a> {
    fn new(dataset: &'a Dataset) -> Self {
        let entries =
            dataset.rows.iter().rev().flat_map(|row| Self::keys(row).map(|key| (key, row)));
        Self(entries.collect())
    }

    fn keys(row: &Row) -> [(&str, Option<&str>); 2] {
        [(&row.instance_hash, Some(&row.name)), (&row.instance_hash, None)]
    }

    fn find(&self, row: &'a Row) -> Option<&'a Row> {
        Self::keys(row).iter().find_map(|key| self.0.get(key).copied())
    }
}

fn headline(studies: &[Study]) -> String {
    let common = studies[0].rows.len();
    let each = studies.iter().map(|study| {
        let proved = study.solved().filter(|solved| solved.is_proved()).count();
        let others = match study.dataset.rows.len().saturating_sub(common) {
            0 => String::new(),
            others => format!(" (and has {}, left out here)", counted(others, "other")),
        };
        format!("{} proved {proved}{others}", name(study))
    });
    let each = listed(&each.collect::<Vec<_>>(), usize::MAX);
    format!("Of {} in common, {each}.", counted(common, "instance"))
}
