//! The checker stands apart from the solver.

use std::fs;
use std::path::Path;

/// The source of a folder of `src/` and its subfolders, without its comments and spaces.
fn source(folder: &Path) -> String {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder));
    let of_file = |path: &Path| {
        let text = fs::read_to_string(path).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        code.flat_map(str::split_whitespace).collect()
    };
    let paths = entries.unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| if path.is_dir() { source(&path) } else { of_file(&path) }).collect()
}

#[test]
fn the_checker_reaches_only_the_model_and_the_system() {
    for (folder, allowed) in [
        ("verify/certificate", &["model::", "system::"][..]),
        ("model", &["model::"]),
        ("system", &["system::"]),
    ] {
        let source = source(Path::new(folder));
        assert!(!source.contains("super::super") && !source.contains("#[path"), "{folder}");
        for path in source.split("crate::").skip(1) {
            let is_allowed = allowed.iter().any(|module| path.starts_with(module));
            assert!(is_allowed, "{folder} uses crate::{path:.30}");
        }
    }
    assert!(!include_str!("../../../verify/certificate/mod.rs").contains("super::"));
}

#[test]
fn the_checker_holds_no_float() {
    let source = source(Path::new("verify/certificate"));
    assert!(source.contains("fncheck_certificate"));
    assert!(!source.contains("f32") && !source.contains("f64"));
}
