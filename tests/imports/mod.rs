//! The shape of `src/`: its folders are layers, and no modules of a folder import one another in a
//! circle. Cargo runs tests in the package's root, where the paths here begin.

mod checker;
mod modules;

use std::collections::BTreeSet;
use std::fs;

use modules::{Imports, Modules, Path};

fn imports_of_tbs() -> Imports {
    Modules::read(&|file| fs::read_to_string(format!("src/{file}")).ok()).imports()
}

fn describe(((importer, imported), names): (&(Path, Path), &BTreeSet<String>)) -> String {
    let names = Vec::from_iter(names.iter().map(String::as_str)).join(", ");
    format!("{} imports {}: {names}\n", importer.join("/"), imported.last().unwrap())
}

/// The modules that `start` imports, directly or through others.
fn reached_from<'a>(imports: &'a Imports, start: &'a Path) -> BTreeSet<&'a Path> {
    let (mut reached, mut open) = (BTreeSet::new(), vec![start]);
    while let Some(module) = open.pop() {
        let imported = imports.keys().filter(|(from, _)| from == module).map(|(_, to)| to);
        open.extend(imported.filter(|&to| reached.insert(to)));
    }
    reached
}

/// Each largest set of modules that all reach one another, as the imports among them.
fn circles(imports: &Imports) -> Vec<String> {
    let circle_of = |module| {
        let mut members = reached_from(imports, module);
        members.retain(|member| reached_from(imports, member).contains(module));
        members
    };
    let circles: BTreeSet<_> = imports.keys().map(|(module, _)| circle_of(module)).collect();
    let imports_among = |circle: &BTreeSet<&Path>| {
        let among = imports.iter().filter(|((a, b), _)| circle.contains(a) && circle.contains(b));
        among.map(describe).collect()
    };
    circles.iter().filter(|circle| !circle.is_empty()).map(imports_among).collect()
}

/// The imports by which a top folder reaches one that comes after it in `order`.
fn against_order(imports: &Imports, order: &[&str]) -> String {
    let place = |module: &Path| order.iter().position(|folder| *module == [*folder]);
    let is_against = |from, to| place(from).zip(place(to)).is_some_and(|(from, to)| from < to);
    imports.iter().filter(|((from, to), _)| is_against(from, to)).map(describe).collect()
}

#[test]
fn no_modules_import_one_another_in_a_circle() {
    let circles = circles(&imports_of_tbs());
    assert!(circles.is_empty(), "{} circles:\n\n{}", circles.len(), circles.join("\n"));
}

#[test]
fn each_top_folder_imports_only_those_above_it_on_the_architecture_page() {
    let page = fs::read_to_string("docs/internals/architecture.md").unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| in `src/` |")).skip(2);
    let order: Vec<_> =
        table.map_while(|row| Some(row.strip_prefix("| `")?.split_once("/`")?.0)).collect();
    let entries = fs::read_dir("src").unwrap().map(|entry| entry.unwrap().file_name());
    for name in entries.filter(|name| name != "lib.rs" && name != "main.rs") {
        assert!(order.iter().any(|&folder| name == folder), "the page does not list {name:?}");
    }
    let against = against_order(&imports_of_tbs(), &order);
    assert!(against.is_empty(), "\n{against}");
}

/// The imports of a crate with the folder `f`, in which `a` imports `b`.
fn made_up(mod_rs: &str, b: &str) -> Imports {
    let files = |file: &str| match file {
        "lib.rs" => Some("mod f; pub use f::A as Public;".to_owned()),
        "f/mod.rs" => Some(format!("mod a; mod b; mod c; struct Shared; {mod_rs}")),
        "f/a.rs" => Some("use super::b::B; pub struct A;".to_owned()),
        "f/b.rs" => Some(b.to_owned()),
        "f/c/mod.rs" => Some("mod deep;".to_owned()),
        "f/c/deep.rs" => Some("use super::super::a::A;".to_owned()),
        _ => None,
    };
    Modules::read(&files).imports()
}

#[test]
fn a_made_up_circle_is_found_however_it_is_written() {
    for (mod_rs, b, name) in [
        ("", "use super::a::A;", "A"),
        ("", "use crate::f::{Shared, a::{self as other}};", "a"),
        ("", "fn f() { let _ = vec![super::a::A::new()]; }", "new"),
        ("", "#[cfg(test)] mod tests {} use super::a::*;", "*"),
        ("pub use a::A;", "use super::A;", "A"),
        ("pub use a::A;", "use crate::Public;", "Public"),
        ("use self::a::A as Renamed;", "use super::Renamed;", "Renamed"),
        ("pub use c::*; pub use a::*;", "use super::A;", "A"),
    ] {
        let expected = format!("f/a imports b: B\nf/b imports a: {name}\n");
        assert_eq!(circles(&made_up(mod_rs, b)), [expected], "{b}");
    }
    let of_three = "f/a imports b: B\nf/b imports c: C\nf/c imports a: A\n";
    assert_eq!(circles(&made_up("", "use super::c::C;")), [of_three]);
}

#[test]
fn a_made_up_circle_through_one_platforms_file_is_found() {
    let files = |file: &str| match file {
        "lib.rs" => Some(r#"mod a { use crate::b::B; } #[path = "unix.rs"] mod b;"#.to_owned()),
        "unix.rs" => Some("use super::a::A;".to_owned()),
        _ => None,
    };
    assert_eq!(circles(&Modules::read(&files).imports()), ["a imports b: B\nb imports a: A\n"]);
}

#[test]
fn tests_comments_and_a_folders_own_items_make_no_circle() {
    for b in [
        "#[cfg(test)] use super::a::A;",
        "#[cfg(all(test, unix))] mod tests { use crate::f::a::A; }",
        "/// See [`super::a::A`].\n const B: &str = \"super::a::A\";",
        "use super::Shared; use tempfile::tempfile;",
    ] {
        assert_eq!(circles(&made_up("pub use a::*;", b)), [""; 0], "{b}");
    }
}

#[test]
fn a_made_up_import_against_the_order_is_found() {
    let files = |_: &str| Some("mod model {} mod solver { use crate::model::Job; }".to_owned());
    let imports = Modules::read(&files).imports();
    assert_eq!(against_order(&imports, &["model", "solver"]), "");
    assert_eq!(against_order(&imports, &["solver", "model"]), "solver imports model: Job\n");
}
