//! Looking up words in lists, which are written as one text with spaces between them.

use super::fault::excerpt;

/// Whether `word`, in any letter case, is among the `words` that spaces separate.
pub fn is_among(words: &str, word: &str) -> bool {
    has_word(words, &word.to_lowercase())
}

pub fn has_word(words: &str, word: &str) -> bool {
    // The first test is far cheaper, and mostly fails.
    words.contains(word) && words.split(' ').any(|known| known == word)
}

/// Whether any word of `text` is among the `words`.
pub fn mentions(words: &str, text: &str) -> bool {
    letters(&text.to_lowercase()).any(|word| has_word(words, word))
}

/// The runs of letters in `text`.
pub fn letters(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

/// The letters and digits at the start of `text`, in lower case.
pub fn squeezed(text: &str) -> String {
    excerpt(text).to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}
