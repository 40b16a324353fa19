//! Users' names stay text, in every format that we write.

mod latex;

pub use latex::{beyond_latex, latex, latex_code};

use std::borrow::Cow;

/// Control characters, line separators, the marks that reorder the text around them, and those
/// that show as nothing. The two joiners, which some scripts need, are not among them.
fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}')
        || matches!(character, '\u{feff}' | '\u{fff9}'..='\u{fffb}' | '\u{fffe}' | '\u{ffff}')
}

/// One line that cannot steer a terminal: hidden characters are spelt out, as `\n` or `\u{1b}`.
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) || !text.contains(is_hidden) {
        return text.into();
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_hidden(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown.into()
}

/// At most `most` characters, without the middle, since names tend to differ at their ends.
pub fn shorten(text: &str, most: usize) -> String {
    let characters: Vec<char> = text.chars().collect();
    if characters.len() <= most {
        return text.to_owned();
    }
    let tail = &characters[characters.len() - most / 2..];
    characters[..most.saturating_sub(tail.len() + 1)].iter().chain(&['…']).chain(tail).collect()
}

/// A user's name, cut to what a table or a sentence can hold. CSV files have all of it.
pub fn name(text: &str) -> String {
    shorten(text, 60)
}

/// A user's name in a sentence.
pub fn quoted(text: &str) -> String {
    format!("“{}”", name(text))
}

fn replace(text: &str, write: impl Fn(char, &mut String)) -> String {
    let mut escaped = String::with_capacity(text.len());
    plain(text).chars().for_each(|character| write(character, &mut escaped));
    escaped
}

/// For HTML and SVG, in content and in attributes.
pub fn xml(text: &str) -> String {
    replace(text, |character, out| match character {
        '&' => *out += "&amp;",
        '<' => *out += "&lt;",
        '>' => *out += "&gt;",
        '"' => *out += "&quot;",
        '\'' => *out += "&#39;",
        _ => out.push(character),
    })
}

/// For Markdown, inside a line or a table cell.
pub fn markdown(text: &str) -> String {
    replace(text, |character, out| match character {
        '<' => *out += "&lt;",
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' | '&' | '@' => {
            out.extend(['\\', character]);
        }
        _ => out.push(character),
    })
}

/// For a CSV field: an apostrophe goes before what a spreadsheet would run as a formula. That
/// includes what follows a semicolon, where the spreadsheets of many countries start a new cell.
pub fn spreadsheet(text: &str) -> Cow<'_, str> {
    let is_formula = |cell: &str| {
        let cell = cell.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    let text = plain(text);
    let is_number = || text.starts_with('-') && text.parse::<f64>().is_ok_and(f64::is_finite);
    if !text.split(';').any(is_formula) || is_number() {
        return text;
    }
    let defused = |cell| if is_formula(cell) { format!("'{cell}") } else { cell.to_owned() };
    text.split(';').map(defused).collect::<Vec<_>>().join(";").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_characters_are_spelt_out() {
        assert_eq!(plain("a\x1b[2J\n\u{202e}é"), r"a\u{1b}[2J\n\u{202e}é");
        // Every character with Unicode's property Bidi_Control.
        let marks = ['\u{61c}', '\u{200e}', '\u{200f}'].into_iter();
        let marks = marks.chain('\u{202a}'..='\u{202e}').chain('\u{2066}'..='\u{2069}');
        assert!(plain(&marks.collect::<String>()).is_ascii());
    }

    #[test]
    fn markup_stays_text() {
        assert_eq!(xml("<a b=\"c\">&\0"), r"&lt;a b=&quot;c&quot;&gt;&amp;\u{0}");
        assert_eq!(markdown("a|*b*[c](d)<i>"), r"a\|\*b\*\[c\](d)&lt;i>");
    }

    #[test]
    fn formulas_are_defused_and_numbers_are_not() {
        for formula in ["=1+1", "+x", "-2+3", "@SUM(A1)", " =1", "-inf"] {
            assert_eq!(spreadsheet(formula), format!("'{formula}"));
        }
        assert_eq!(spreadsheet("Öfen;=1+1; @x;\"-2;＝1"), "Öfen;'=1+1;' @x;'\"-2;'＝1");
        for harmless in ["-1.5", "a=b", "a;b", ""] {
            assert_eq!(spreadsheet(harmless), harmless);
        }
    }

    #[test]
    fn shortening_keeps_both_ends() {
        assert_eq!(shorten("uniform-n100-7", 9), "unif…00-7");
        assert_eq!(shorten("short", 9), "short");
    }
}
