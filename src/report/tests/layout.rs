//! Output that fits its place: the terminal, the page, a paper and the Gantt chart.

use unicode_width::UnicodeWidthStr;

use super::*;
use crate::model::{InstanceSpec, JobSpec};
use crate::paper::{Ties, algorithm1};
use crate::report::{study_paths, timetable};

/// It has 40 groups, three heuristics, unproved instances, and `name` wherever a name can be.
fn crowded(name: &str) -> Dataset {
    let rows = (0..40).map(|index| {
        let row = solved(name, 1500, 1000, 1000 - index as u128 % 2);
        let row = row.ran("mine", Some(1001)).ran("other", None).ran("third", Some(1200));
        Row { jobs: index / 2, ..row.meta("family", format!("{name}{}", index % 2)) }
    });
    let mut study = dataset(name, rows);
    study.heuristics.iter_mut().for_each(|heuristic| heuristic.name += name);
    study
}

#[test]
fn the_terminal_keeps_to_80_columns_and_loses_no_column() {
    for name in ["a".into(), "x".repeat(200), "炉".repeat(70), "\x1b".repeat(40)] {
        let study = crowded(&name);
        let alone = study.report();
        let both = comparison(&[study.clone(), study]);
        for line in alone.terminal.lines().chain(both.terminal.lines()) {
            assert!(line.width() <= 80, "{line}");
        }
        ["% used", "95% CI", "Holm", "final", "worst"].iter().for_each(|words| alone.shows(words));
    }
}

#[test]
fn heuristics_are_columns_in_percent_with_the_best_in_bold() {
    let mut row = proved("a", 1100, 1000).ran("mine", Some(1001)).ran("other", Some(1002));
    row.heuristic_runs[1].cut_short = true;
    let report = report([row]);
    let line = r"1 & 10.00 & 10.00 & 0 & \textbf{0.10} & 0.10 & 0 & 500.00 & 0.20 & 0.20 & 0 & 1 &";
    report.has("tables/heuristics.tex", line);
    assert_eq!(report.fields("heuristics.csv", "reached_limit"), ["", "false", "true"]);
    report.shows("Of its runs, 1 reached the time limit.");
}

#[test]
fn a_table_explains_the_columns_that_it_shows_and_no_others() {
    let slower = |row: Row| row.set(|run| run.threads = 2);
    let rows =
        [proved("a", 3, 2).ran("mine", Some(2)), slower(proved("b", 3, 2)).ran("mine", None)];
    let report = report(rows);
    for (words, tables) in [
        ("{failed}: runs", [true, true, false]),
        ("{opt.}: instances", [true, false, false]),
        ("shifted geometric", [false, true, false]),
        ("The times mix runs", [true, true, false]),
        ("{stopped}: runs", [false; 3]),
        ("rounded outward", [false; 3]),
    ] {
        let has = |name| report.text(&format!("tables/{name}.tex")).contains(words);
        assert_eq!(["heuristics", "spread", "pairs"].map(has), tables, "{words}");
    }
}

#[test]
fn the_page_opens_with_findings_and_figures_and_folds_long_tables() {
    let report = crowded("a").report();
    let (opening, tables) = report.text("report.html").split_once("<table").unwrap();
    assert!(opening.contains("<svg") && !tables.contains("<svg"));
    let findings = opening.split_once("<svg").unwrap().0;
    assert!(["minea", "othera", "thirda"].iter().all(|name| findings.contains(name)));
    assert!(opening.contains(r#"<details id="ratios">"#));
    assert!(super::report([missing("a")]).text("report.html").contains(r#"id="ratios" open>"#));
}

#[test]
fn two_prefixes_share_no_label_and_no_macro() {
    let defined = |prefix: &str| {
        let options =
            ReportOptions { latex_prefix: Some(prefix.into()), ..ReportOptions::default() };
        let report = study_report(&crowded("a"), &options).unwrap();
        let text = [report.text("macros.tex"), report.text("summary.tex")].concat();
        let names = [r"\newcommand{", r"\label{"].map(|start| text.split(start).skip(1));
        names
            .into_iter()
            .flatten()
            .map(|rest| rest[..rest.find('}').unwrap()].to_owned())
            .collect::<Vec<_>>()
    };
    let (first, second) = (defined("one"), defined("two"));
    assert!(first.contains(&r"\oneMeanRatio".into()) && first.contains(&"tab:one-solver".into()));
    assert!(first.iter().all(|name| !second.contains(name)));
}

#[test]
fn every_file_is_announced_and_every_figure_has_a_column_version() {
    let report = crowded("a").report();
    let (announced, written) = (study_paths(["family"]), report.files.iter().map(|file| &file.0));
    let written: Vec<_> = written.collect();
    assert!(written.iter().all(|path| announced.contains(path) && !report.obsolete.contains(path)));
    assert_eq!(written.len() + report.obsolete.len(), announced.len());
    for stem in written.iter().filter_map(|path| path.strip_suffix(".svg")) {
        assert!(written.contains(&&format!("{stem}-column.pdf")));
    }
    for (path, content) in
        report.files.iter().filter(|file| !file.0.ends_with(".csv") && file.0 != "summary.md")
    {
        assert!(
            String::from_utf8_lossy(&content[..1024.min(content.len())]).contains("Written by tbs"),
            "{path}"
        );
    }
}

#[test]
fn letters_that_a_format_lacks_are_warned_of() {
    let warnings = |family: &str| {
        report([family, "b"].map(|name| proved("a", 1, 1).meta("family", name))).warnings
    };
    assert_eq!(warnings("850°C µm²"), [""; 0]);
    assert!(
        matches!(&warnings("печь")[..], [only] if only.starts_with("pdflatex cannot set е, п"))
    );
    assert!(warnings("炉")[0].starts_with("The figures' font lacks 炉."));
}

#[test]
fn the_gantt_chart_names_every_job_on_its_trip_and_in_its_batch() {
    for (jobs, vehicles) in [(3, 1), (200, 1), (40, 30)] {
        let jobs = (0..jobs).map(|job: u128| JobSpec::new((job % 7 * job).into(), 1.into()));
        let spec = InstanceSpec::new(10, 5.into(), 0.into(), jobs.collect());
        let instance = InstanceSpec { vehicles, ..spec }.build().unwrap();
        let schedule = algorithm1(&instance, Ties::Input);
        let svg = gantt(&instance, &schedule, &schedule, 0).svg();
        let texts = svg.split("</text>").filter_map(|part| Some(part.rsplit_once('>')?.1));
        let names: Vec<_> = texts.flat_map(|text| text.split(", ")).collect();
        for job in instance.jobs() {
            assert_eq!(names.iter().filter(|&&name| name == job.id).count(), 4, "{}", job.id);
        }
    }
}

#[test]
fn the_timetable_has_each_departure_and_arrival() {
    // The second job leaves once the vehicle is back, at 3 + 2, and waits for the first batch.
    let instance = Instance::of(1, 10, 2, &[(4, 1), (3, 9)]);
    let csv = timetable(&instance, &algorithm1(&instance, Ties::Input));
    let expected = "job,vehicle,departure,arrival,batch,start,completion,format\n\
        J2,1,0,3,1,3,13,1\nJ1,1,5,9,2,13,23,1\n";
    assert_eq!(str::from_utf8(&csv).unwrap(), expected);
}
