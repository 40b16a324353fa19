//! The modules of a crate without its test code, and what each imports from its siblings.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// A path such as `super::grid::Grid`, by its segments. The crate's root is the empty path.
pub type Path = Vec<String>;

/// Returns the text of a file, given its path below `src/`.
pub type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

/// For a module and a sibling that it imports, the names that it takes.
pub type Imports = BTreeMap<(Path, Path), BTreeSet<String>>;

#[derive(Default)]
struct Module {
    /// The names of its items and submodules.
    defined: BTreeSet<String>,
    /// What its `use` items bring in, by the name that they give it.
    used: BTreeMap<String, Path>,
    /// The modules of its `use path::*` items.
    globs: Vec<Path>,
    /// Every path in its code.
    mentioned: Vec<Path>,
}

#[derive(Default)]
pub struct Modules(BTreeMap<Path, Module>);

impl Modules {
    pub fn read(files: Files) -> Self {
        let mut modules = Self::default();
        modules.add(&[], tokens(&files("lib.rs").unwrap()), files);
        modules
    }

    fn add(&mut self, path: &[String], code: Vec<TokenTree>, files: Files) {
        let code = without_tests(code);
        let mut module = Module::default();
        let mut own_code = Vec::new();
        let mut rest = code.as_slice();
        while let [token, after @ ..] = rest {
            rest = after;
            match (token.to_string().as_str(), after) {
                ("mod", [name, body, after @ ..]) => {
                    let child = joined(path, &name.to_string());
                    let code = match body {
                        TokenTree::Group(body) => inside(body),
                        _ => tokens(&source_of(&child, &own_code, files)),
                    };
                    self.add(&child, code, files);
                    module.defined.insert(name.to_string());
                    rest = after;
                }
                ("use", _) => {
                    for (name, mut path) in take_paths(&mut { after }, Vec::new()) {
                        if name == "*" {
                            path.pop();
                            module.globs.push(path);
                        } else {
                            module.used.insert(name, path);
                        }
                    }
                }
                ("fn" | "struct" | "enum" | "trait" | "type" | "const" | "static", [name, ..]) => {
                    module.defined.insert(name.to_string());
                }
                _ => {}
            }
            own_code.push(token.clone());
        }
        module.mentioned = paths_in(own_code);
        self.0.insert(path.to_vec(), module);
    }

    pub fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (importer, module) in &self.0 {
            for path in &module.mentioned {
                let Some(reached) = self.follow(importer, importer, path) else { continue };
                let name = path.last().unwrap();
                if importer.starts_with(&reached) {
                    let hides_names = name == "*" && reached != *importer;
                    assert!(!hides_names, "{} must name what it imports", importer.join("::"));
                } else if importer.len() >= reached.len() {
                    let sibling = importer[..reached.len()].to_vec();
                    imports.entry((sibling, reached)).or_default().insert(name.clone());
                }
            }
        }
        imports
    }

    /// Follows `path` from the module `start`, through the re-exports of the modules that enclose
    /// `importer`, to the first module that does not enclose it. A path into another crate has none.
    fn follow(&self, importer: &[String], start: &[String], path: &[String]) -> Option<Path> {
        let mut at = start.to_vec();
        for (index, name) in path.iter().enumerate() {
            if !importer.starts_with(&at) {
                break;
            }
            let module = &self.0[&at];
            let child = joined(&at, name);
            // In `use tempfile::tempfile`, the first name is the crate's and not the import's.
            let used = module.used.get(name).filter(|used| used[0] != *name);
            at = match (name.as_str(), used) {
                ("crate", _) => Vec::new(),
                ("super", _) => at[..at.len() - 1].to_vec(),
                ("self" | "*", _) => at,
                _ if self.0.contains_key(&child) => child,
                (_, Some(used)) => self.follow(importer, &at, used)?,
                _ if module.defined.contains(name) => return Some(at),
                _ if index == 0 => return None,
                _ => self.glob_with(&at, name)?,
            };
        }
        Some(at)
    }

    /// The submodule of `folder` whose glob brings in `name`.
    fn glob_with(&self, folder: &[String], name: &str) -> Option<Path> {
        let mut children = self.0[folder].globs.iter().map(|glob| joined(folder, &glob[0]));
        children.find(|child| {
            self.0.get(child).is_some_and(|module| {
                module.defined.contains(name)
                    || module.used.contains_key(name)
                    || self.glob_with(child, name).is_some()
            })
        })
    }
}

fn joined(path: &[String], name: &str) -> Path {
    [path, &[name.to_owned()]].concat()
}

/// The text of `module`, whose `mod` item follows the tokens `before`. Where attributes name a file
/// for each platform, it is the text of them all.
fn source_of(module: &[String], before: &[TokenTree], files: Files) -> String {
    let attributes = before.iter().rev().map(TokenTree::to_string);
    let attributes = attributes.take_while(|token| token != ";" && !token.starts_with('{'));
    let named = attributes.filter_map(|attribute| {
        let name =
            attribute.replace(' ', "").split_once("path=\"")?.1.split_once('"')?.0.to_owned();
        Some(joined(&module[..module.len() - 1], &name).join("/"))
    });
    let usual = [".rs", "/mod.rs"].map(|suffix| module.join("/") + suffix);
    let texts: Vec<_> = named.chain(usual).filter_map(|file| files(&file)).collect();
    assert!(!texts.is_empty(), "{} has no file", module.join("::"));
    texts.concat()
}

fn tokens(text: &str) -> Vec<TokenTree> {
    text.parse::<TokenStream>().unwrap().into_iter().collect()
}

fn inside(group: &Group) -> Vec<TokenTree> {
    group.stream().into_iter().collect()
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn is_enclosed(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// Drops each item under `#[cfg(test)]` or `#[cfg(all(test, …))]`.
fn without_tests(code: Vec<TokenTree>) -> Vec<TokenTree> {
    let mut kept = Vec::new();
    let mut code = code.into_iter();
    while let Some(token) = code.next() {
        let attribute = is_enclosed(&token, Delimiter::Bracket).then(|| token.to_string());
        let attribute = attribute.unwrap_or_default().replace(' ', "");
        if attribute == "[cfg(test)]" || attribute.starts_with("[cfg(all(test,") {
            code.find(|end| is_mark(end, ';') || is_enclosed(end, Delimiter::Brace));
        } else {
            kept.push(token);
        }
    }
    kept
}

/// The paths of two or more segments in `code`, at any depth.
fn paths_in(code: Vec<TokenTree>) -> Vec<Path> {
    let code = without_tests(code);
    let mut paths = Vec::new();
    let mut rest = code.as_slice();
    while let [token, after @ ..] = rest {
        if let TokenTree::Ident(_) = token {
            let taken = take_paths(&mut rest, Vec::new()).into_iter().map(|(_, path)| path);
            paths.extend(taken.filter(|path| path.len() > 1));
            continue;
        }
        if let TokenTree::Group(group) = token {
            paths.extend(paths_in(inside(group)));
        }
        rest = after;
    }
    paths
}

/// Takes a path or a tree such as `a::{b, c as d}` off `code`, and returns each name with its path.
fn take_paths(code: &mut &[TokenTree], mut path: Path) -> Vec<(String, Path)> {
    let [token, after @ ..] = *code else { return Vec::new() };
    *code = after;
    if let TokenTree::Group(list) = token {
        let list = inside(list);
        let trees = list.split(|token| is_mark(token, ','));
        return trees.flat_map(|mut tree| take_paths(&mut tree, path.clone())).collect();
    }
    if token.to_string() != "self" || path.is_empty() {
        path.push(token.to_string());
    }
    match after {
        [first, second, after @ ..] if is_mark(first, ':') && is_mark(second, ':') => {
            *code = after;
            take_paths(code, path)
        }
        [TokenTree::Ident(word), name, ..] if word == "as" => vec![(name.to_string(), path)],
        _ => vec![(path.last().unwrap().clone(), path)],
    }
}
