//! The checker of certificates stands apart from the solver. These rules hold for its tests too, so
//! they read the plain text.

use std::fs;
use std::path::Path;

/// The source of a folder and its subfolders, without its comments and spaces.
fn code_under(path: &Path) -> String {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries.map(|entry| code_under(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    code.flat_map(str::split_whitespace).collect()
}

/// The first way in which `code` could reach a module that is not allowed.
fn way_out<'a>(code: &'a str, allowed: &[&str]) -> Option<&'a str> {
    let is_allowed = |path: &str| allowed.iter().any(|module| path.starts_with(module));
    let detour = ["super::super", "#[path"].into_iter().find(|detour| code.contains(detour));
    detour.or_else(|| code.split("crate::").skip(1).find(|path| !is_allowed(path)))
}

fn has_float(code: &str) -> bool {
    code.contains("f32") || code.contains("f64")
}

#[test]
fn the_checker_reaches_only_the_model_and_the_system() {
    for (folder, allowed) in [
        ("src/verify/certificate", &["model::", "system::"][..]),
        ("src/model", &["model::"]),
        ("src/system", &["system::"]),
    ] {
        if let Some(path) = way_out(&code_under(Path::new(folder)), allowed) {
            panic!("{folder} uses {path:.30}");
        }
    }
    assert!(!code_under(Path::new("src/verify/certificate/mod.rs")).contains("super::"));
}

#[test]
fn the_checker_holds_no_float() {
    let code = code_under(Path::new("src/verify/certificate"));
    assert!(code.contains("fncheck_certificate"));
    assert!(!has_float(&code));
}

#[test]
fn a_made_up_checker_that_reaches_the_solver_or_holds_a_float_is_found() {
    let allowed = ["model::"];
    assert_eq!(way_out("usecrate::model::Job;", &allowed), None);
    assert_eq!(way_out("usecrate::solver::solve;", &allowed), Some("solver::solve;"));
    assert_eq!(way_out("usesuper::super::check;", &allowed), Some("super::super"));
    assert!(has_float("letgap=costasf64;"));
}
