//! The report of one study.

use super::bounds::false_claims;
use super::exact::ExactMethod;
use super::findings::{Totals, findings};
use super::group::Grouping;
use super::input::{Dataset, ReportOptions};
use super::key::{Key, meta_keys};
use super::macros::Macros;
use super::measure::Study;
use super::methods::{commands, methods, paragraphs};
use super::render::Document;
use super::setup::Setup;
use super::{DataFile, Names, Report, ReportError, escape, figures, tables};

const NAMES: Names = Names {
    stem: "",
    summary: "summary",
    page: "report.html",
    tables: &["ratios", "solver", "heuristics", "spread", "pairs", "bounds", "factors"],
    sheets: &["", "-solver", "-heuristics", "-spread", "-pairs", "-bounds", "-factors"],
};

/// Checks `--group-by` against the keys of the instances' `meta`, so that a slip shows before solving.
pub fn check_keys<'a>(
    meta_keys: impl IntoIterator<Item = &'a str>,
    options: &ReportOptions,
) -> Result<(), ReportError> {
    Key::chosen(&options.group_by, &Key::all(meta_keys)).map(drop)
}

/// Every path that a study's report may write, if its instances have these keys in `meta`.
pub fn study_paths<'a>(meta_keys: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut paths = NAMES.paths(figures::study_names(Key::all(meta_keys)));
    paths.extend([DataFile::Runs, DataFile::Heuristics, DataFile::Bounds].map(|f| f.path().into()));
    paths
}

/// The report of one study, or of several whose rows were pooled.
pub fn of_study(dataset: &Dataset, options: &ReportOptions) -> Result<Report, ReportError> {
    let rows: Vec<_> = dataset.rows.iter().collect();
    let grouping = Grouping::new(&rows, &options.group_by)?;
    let study = &Study::new(dataset, &rows);
    let (exact, totals) = (ExactMethod::of_study(study), Totals::new(study));
    let setup = Setup::new(std::slice::from_ref(study));
    let has_bounds = !dataset.lower_bounds.is_empty();

    let (ratios, ratios_csv) = tables::ratio_table(study, &grouping);
    let (solver, solver_csv) = tables::solver_table(&exact, &grouping);
    let (heuristics, (spread, spread_csv)) = tables::method_tables(study, &grouping);
    let (pairs, pairs_csv) =
        study.has_heuristics().then(|| tables::pair_table(study, &grouping)).unzip();
    let (bounds, bounds_csv) = has_bounds.then(|| tables::bound_table(study, &grouping)).unzip();
    let (factors, factors_csv) = tables::factor_table(study, &grouping).unzip();
    let tables = [Some(ratios), Some(solver), heuristics, Some(spread), pairs, bounds, factors];
    let heuristics_csv = study.has_heuristics().then(|| spread_csv.clone());
    let [ratios_csv, solver_csv, spread_csv] = [ratios_csv, solver_csv, spread_csv].map(Some);
    let sheets =
        [ratios_csv, solver_csv, heuristics_csv, spread_csv, pairs_csv, bounds_csv, factors_csv];

    let document = Document {
        title: format!("Study {}", escape::name(&dataset.name)),
        findings: findings(study, &totals),
        contradictions: study.contradictions().collect(),
        warnings: [dataset.input_warnings.clone(), setup.warnings(), false_claims(study)].concat(),
        caveats: setup.warnings(),
        tables: tables.into_iter().flatten().collect(),
        figures: figures::of_study(&exact, &grouping, options),
        methods: paragraphs(methods(study, &setup)),
        commands: commands(dataset),
        latex_prefix: options.prefix(),
    };
    let macros = document.latex_macros(&Macros::of_study(study, &totals, setup.versions()), "");
    let mut report = Report::new(document, &NAMES, macros, sheets);
    report.data_files = vec![DataFile::Runs, DataFile::Heuristics];
    report.data_files.extend(has_bounds.then_some(DataFile::Bounds));
    report.retire(study_paths(meta_keys(rows.into_iter())));
    Ok(report)
}
