//! The files themselves: users' text in them, their sizes, and the kept samples of their formats.

use std::fs;
use std::path::Path;

use super::exact::rooted;
use super::*;
use crate::paper::{Ties, algorithm1};

const MARKUP: &str = "=<b>|\\x_\x1b[2J";

/// It has `MARKUP` wherever a user's text can be.
fn marked_up() -> Report {
    let row = |family| proved(MARKUP, 110, 100).meta(MARKUP, family).ran("mine", Some(105));
    let mut study = dataset(MARKUP, [row(MARKUP), row("../plain")]);
    study.commands.push(MARKUP.into());
    study.heuristics[0].name = MARKUP.into();
    study.heuristics[0].code = Code::Program(MARKUP.into());
    study_report(&study, &grouped_by(&[MARKUP])).unwrap()
}

#[test]
fn names_stay_text_in_every_file() {
    let report = marked_up();
    assert!(report.terminal.contains(r"=<b>|\x_\u{1b}[2J") && !report.terminal.contains('\x1b'));
    for (path, _) in report.files.iter().filter(|(path, _)| !path.ends_with(".pdf")) {
        let text = report.text(path);
        let (escaped, raw) = match path.rsplit('.').next().unwrap() {
            "html" | "svg" => ("&lt;b&gt;|", "<b>"),
            "md" => (r"&lt;b>\|\\x\_", "<b>"),
            "tex" => (r"\textbackslash{}x\_", r"\x_"),
            _ => ("'=<b>", ",=<b>"),
        };
        assert!(!text.contains(raw) && !text.contains('\x1b') && !text.contains("\n=<"), "{path}");
        assert!(text.contains(escaped) || path.ends_with(".svg"), "{path}");
    }
}

#[test]
fn a_key_never_steers_a_figures_path() {
    let report = marked_up();
    let paths: Vec<_> = report.files.iter().map(|(path, _)| path).chain(&report.obsolete).collect();
    assert!(paths.iter().any(|path| path.starts_with("figures/ratio-by-bx_2j-")));
    for path in paths {
        let name = path.strip_prefix("figures/").or(path.strip_prefix("tables/")).unwrap_or(path);
        assert!(name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c)), "{path}");
    }
}

#[test]
fn the_page_holds_every_figure_and_refers_only_to_itself() {
    let report = marked_up();
    let page = report.text("report.html");
    let figures = report.files.iter().filter(|(path, _)| path.ends_with(".svg")).count();
    assert_eq!((figures, page.matches("<svg").count()), (4, 4));
    assert!(
        page.split("href=\"")
            .skip(1)
            .all(|link| link.starts_with('#') || link.starts_with("data:"))
    );
    assert!(["src=", "url(", "<script", "http"].iter().all(|outside| !page.contains(outside)));
}

#[test]
fn a_key_of_meta_never_takes_the_name_of_another_column() {
    let row = proved("a", 3, 2).meta("cost", 8).meta("meta.cost", 9).meta("format", "x");
    let fields =
        report([row]).fields("runs.csv", "cost meta.cost meta.meta.cost format meta.format");
    assert_eq!(fields, ["2 8 9 1 x"]);
}

#[test]
fn keys_of_meta_beyond_a_hundred_share_a_column() {
    let report = report((0..102).map(|index| missing("a").meta(&format!("key{index}"), index)));
    let fields = report.fields("runs.csv", "key99 other_meta");
    assert_eq!(fields[99..], ["99 {}", r#" {"key100":100}"#, r#" {"key101":101}"#]);
}

#[test]
fn figures_do_not_grow_with_the_study() {
    let rows = (0..30_000u32).map(|index| {
        let gap = u128::from(index % 2 * (index % 89));
        let row = solved("a", 1000 + u128::from(index % 397), 1000, 1000 - gap).edit(|record| {
            record.guarantee = Fraction::ratio(u128::from(2018 + index % 1009), 1009);
            record.seconds = f64::from(index) / 1000.0;
        });
        Row { jobs: index as usize % 500, ..row }
    });
    let report = of_study(&dataset("test", rows), &ReportOptions::default()).unwrap();
    for (path, content) in report.files.iter().filter(|(path, _)| path.starts_with("figures/")) {
        assert!(content.len() < 1_000_000, "{path} has {} bytes", content.len());
    }
}

#[test]
fn the_terminal_cuts_long_names_and_the_later_long_tables() {
    let long = "x".repeat(200);
    let wide =
        report(["a", "b"].map(|end| proved(&long, 3, 2).meta("family", format!("{long}{end}"))));
    assert!(wide.terminal.lines().all(|line| line.chars().count() <= 80), "{}", wide.terminal);
    assert_eq!(wide.fields("summary.csv", "worst_instance"), [long.as_str(); 2]);
    let tall = report((1..=50).map(|jobs| Row { jobs, ..proved("the-worst", 3, 2) }));
    assert_eq!(tall.terminal.matches("  the-worst").count(), 1);
    assert_eq!(tall.text("summary.md").matches("| the-worst").count(), 51);
}

#[test]
fn the_line_at_two_is_drawn_on_request() {
    for line_at_two in [false, true] {
        let options = ReportOptions { line_at_two, ..ReportOptions::default() };
        let report = study_report(&dataset("test", [proved("a", 3, 2)]), &options).unwrap();
        let figure = report.text("figures/ratio-against-guarantee.svg");
        assert_eq!(figure.contains("bound of 2"), line_at_two);
        assert_eq!(report.text("report.html").contains("not peer-reviewed"), line_at_two);
    }
}

#[test]
fn the_gantt_chart_calls_a_schedule_optimal_only_if_it_is_proved() {
    // Algorithm 1 starts the first job alone, and they complete at 10 and 20.
    let instance = Instance::of(2, 10, 0, &[(0, 1), (1, 1)]);
    let first = algorithm1(&instance, Ties::Input);
    let best = crate::model::Schedule::earliest(&instance, vec![vec![0, 1]], vec![vec![0, 1]]);
    let svg = gantt(&instance, &first, &best, 22).svg();
    assert!(svg.find("Algorithm 1: cost 30").unwrap() < svg.find("Optimum: cost 22").unwrap());
    let svg = gantt(&instance, &first, &best, 21).svg();
    assert!(svg.contains("not proved: cost 22, lower bound 21") && !svg.contains("Optimum"));
}

/// The study behind tests/fixtures/report.
fn sample(name: &str) -> Dataset {
    let rows = [100, 110, 120, 130].map(|cost| proved(&format!("a{cost}"), cost, 100));
    let rows = rows.into_iter().chain([solved("b", 192, 120, 80)]).zip([100, 100, 125, 105, 150]);
    let rows = rows.map(|(row, cost)| row.lemma2(80).ran("mine", Some(cost)).meta("family", "one"));
    let others = [proved("c", 3, 2).ran("mine", None), missing("d")];
    dataset(name, rows.chain(others.map(|row| row.meta("family", "two"))))
}

/// A later release may add columns and macros, and keeps these.
#[test]
fn everything_in_the_samples_of_format_1_is_still_written() {
    keeps_the_samples("report", ["old", "new"].map(sample));
}

/// These have the files and columns of certificates, rivals and lower bounds.
#[test]
fn everything_in_the_samples_with_bounds_is_still_written() {
    let with_bounds = |name| {
        let mut study = sample(name);
        study.lower_bounds.push(Method { name: "low".into(), ..Method::default() });
        study.rows[0] = rooted("a", 190, "network", 2.0).rivalled(200, "180").bounded("ok", "150");
        study
    };
    keeps_the_samples("report/with-bounds", ["old", "new"].map(with_bounds));
}

fn keeps_the_samples(folder: &str, studies: [Dataset; 2]) {
    let mut report = studies[0].report();
    report.files.extend(comparison(&studies).files);
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(folder);
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.is_file()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let (then, now) = (fs::read_to_string(&path).unwrap(), report.text(name));
        if name.ends_with(".csv") {
            keeps_the_fields(name, &then, now);
        }
        for line in then.lines().filter(|line| line.starts_with(r"\newcommand")) {
            let command = line.split_inclusive('}').next().unwrap();
            assert!(now.contains(command), "{command}");
        }
    }
}

fn keeps_the_fields(path: &str, then: &str, now: &str) {
    let (then, now) = (parse_csv(then), parse_csv(now));
    assert_eq!(then.len(), now.len(), "{path}");
    for (then, now) in then.iter().zip(&now) {
        for (column, field) in then {
            // Logarithms differ in their last bit between platforms.
            let numbers = field.parse::<f64>().ok().zip(now[column].parse::<f64>().ok());
            let is_close = numbers.is_some_and(|(a, b)| (a - b).abs() < 1e-9);
            assert!(is_close || *field == now[column], "{column} in {path}");
        }
    }
}
