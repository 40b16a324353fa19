//! Users' names stay text, in every format that we write.

use std::borrow::Cow;

/// Control characters, line separators and the marks that reorder the text around them.
fn is_hidden(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// One line that cannot steer a terminal: hidden characters are spelt out, as `\n` or `\u{1b}`.
pub fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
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

/// For a CSV field: an apostrophe goes before what a spreadsheet would run as a formula.
pub fn spreadsheet(text: &str) -> String {
    let text = plain(text);
    let is_number = || text.starts_with('-') && text.parse::<f64>().is_ok_and(f64::is_finite);
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number() {
        format!("'{text}")
    } else {
        text.into_owned()
    }
}

/// For pdflatex, with any font encoding and no package. A character that it cannot set is shown
/// by its code point.
pub fn latex(text: &str) -> String {
    replace(text, |character, out| match character {
        '_' | '%' | '&' | '#' | '$' | '{' | '}' => out.extend(['\\', character]),
        // After `\\` or a rule, these would be read as an argument.
        '[' | ']' | '*' => out.extend(['{', character, '}']),
        // These would join their neighbour in a ligature.
        '-' | '`' | '\'' if out.ends_with([character, '!', '?']) => {
            out.extend(['{', '}', character]);
        }
        _ => match latex_command(character) {
            Some(command) => *out += &command,
            None if character.is_ascii() || is_latex_letter(character) => out.push(character),
            None => *out += &format!("{{[}}U+{:04X}{{]}}", u32::from(character)),
        },
    })
}

/// The accented letters that LaTeX reads as UTF-8 and can set even in its default encoding.
fn is_latex_letter(character: char) -> bool {
    matches!(character, 'À'..='ž' | 'Ș'..='ț') && !"ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(character)
}

fn latex_command(character: char) -> Option<String> {
    const GREEK: &str = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";
    const GREEK_NAMES: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda \
        mu nu xi pi rho sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi \
        Sigma Phi Psi Omega";
    let math = match character {
        '\\' => return Some(r"\textbackslash{}".into()),
        '~' => return Some(r"\textasciitilde{}".into()),
        '^' => return Some(r"\textasciicircum{}".into()),
        '"' => return Some(r"\texttt{\char34}".into()),
        '–' => return Some(r"\textendash{}".into()),
        '—' => return Some(r"\textemdash{}".into()),
        '“' => return Some(r"\textquotedblleft{}".into()),
        '”' => return Some(r"\textquotedblright{}".into()),
        '’' => return Some(r"\textquoteright{}".into()),
        '…' => return Some(r"\dots{}".into()),
        '\u{a0}' => return Some("~".into()),
        '<' | '>' | '|' => character.to_string(),
        '−' => "-".into(),
        '×' => r"\times".into(),
        '≤' => r"\le".into(),
        '≥' => r"\ge".into(),
        '±' => r"\pm".into(),
        '∞' => r"\infty".into(),
        'Α'..='ω' => {
            let index = GREEK.chars().position(|letter| letter == character)?;
            format!("\\{}", GREEK_NAMES.split(' ').nth(index)?)
        }
        _ => return None,
    };
    Some(format!("\\ensuremath{{{math}}}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hidden_characters_are_spelt_out() {
        assert_eq!(plain("a\x1b[2J\n\u{202e}é"), r"a\u{1b}[2J\n\u{202e}é");
    }

    #[test]
    fn markup_stays_text() {
        assert_eq!(xml("<a b=\"c\">&\0"), r"&lt;a b=&quot;c&quot;&gt;&amp;\u{0}");
        assert_eq!(markdown("a|*b*[c](d)<i>"), r"a\|\*b\*\[c\](d)&lt;i>");
        assert_eq!(latex("_%&#${}"), r"\_\%\&\#\$\{\}");
        assert_eq!(latex(r"\x~--[é"), r"\textbackslash{}x\textasciitilde{}-{}-{[}é");
        assert_eq!(latex("λΩ炉"), r"\ensuremath{\lambda}\ensuremath{\Omega}{[}U+7089{]}");
    }

    #[test]
    fn formulas_are_defused_and_numbers_are_not() {
        for formula in ["=1+1", "+x", "-2+3", "@SUM(A1)", " =1", "-inf"] {
            assert_eq!(spreadsheet(formula), format!("'{formula}"));
        }
        for harmless in ["-1.5", "a=b", ""] {
            assert_eq!(spreadsheet(harmless), harmless);
        }
    }

    #[test]
    fn shortening_keeps_both_ends() {
        assert_eq!(shorten("uniform-n100-7", 9), "unif…00-7");
        assert_eq!(shorten("short", 9), "short");
    }
}
