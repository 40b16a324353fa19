//! Counts and lists in sentences.

use std::fmt::Display;

/// The ending of a noun that stands for so many.
pub fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

/// "1 instance" or "2 instances".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", plural(count))
}

/// "a, b and c". It is empty if there are no items.
pub fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    listed_up_to(usize::MAX, items)
}

/// As [`listed`], or the first `most` and how many more there are.
pub fn listed_up_to(most: usize, items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    match &items[..] {
        _ if items.len() > most => {
            format!("{} and {} more", items[..most].join(", "), items.len() - most)
        }
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// `words` between `before` and `after`, unless there are none.
pub fn around(before: &str, words: String, after: &str) -> Option<String> {
    (!words.is_empty()).then(|| format!("{before}{words}{after}"))
}
