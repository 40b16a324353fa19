//! The links of the README and the manual. Cargo runs tests in the package's root.

use std::fs;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

fn pages_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| pages_under(&entry.unwrap().path())).collect(),
        Err(_) if path.extension() == Some("md".as_ref()) => vec![path.to_owned()],
        Err(_) => Vec::new(),
    }
}

/// The text of a page without its fenced code.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// The anchor that GitHub gives a line, if that is a heading.
fn anchor(line: &str) -> Option<String> {
    let heading = line.strip_prefix('#')?.trim_start_matches('#').trim();
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    Some(kept.collect::<String>().to_lowercase().replace(' ', "-"))
}

/// The file that a link on `page` leads to, if both it and the link's heading exist.
fn follow(page: &Path, link: &str) -> Option<PathBuf> {
    let (file, heading) = link.split_once('#').unwrap_or((link, ""));
    let file = if file.is_empty() { page.to_owned() } else { page.parent()?.join(file) };
    let has_heading = || prose(&file).lines().filter_map(anchor).any(|found| found == heading);
    (file.exists() && (heading.is_empty() || has_heading())).then_some(file)
}

fn local_links(page: &Path) -> Vec<String> {
    let (link, prose) = (Regex::new(r"\]\(([^)\s]+)\)").unwrap(), prose(page));
    let links = link.captures_iter(&prose).map(|link| link[1].to_owned());
    links.filter(|link| !link.contains("://")).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let roots = ["README.md", "CHANGELOG.md", "results/README.md", "docs"].map(Path::new);
    let mut broken = String::new();
    for page in roots.into_iter().flat_map(pages_under) {
        for link in local_links(&page).iter().filter(|link| follow(&page, link).is_none()) {
            broken += &format!("\n{}: {link}", page.display());
        }
    }
    assert!(broken.is_empty(), "{broken}");
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = Path::new("README.md");
    let linked: Vec<_> = local_links(readme).iter().flat_map(|link| follow(readme, link)).collect();
    for page in pages_under(Path::new("docs")) {
        assert!(linked.contains(&page), "the README does not link to {}", page.display());
    }
}

#[test]
fn a_link_to_a_missing_file_or_heading_leads_nowhere() {
    let readme = Path::new("README.md");
    assert!(follow(readme, "docs/problem.md#the-papers-results").is_some());
    assert_eq!(follow(readme, "docs/problem.md#no-such-heading"), None);
    assert_eq!(follow(readme, "docs/no-such-page.md"), None);
}
