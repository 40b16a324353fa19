//! macros.tex: a report's numbers and texts as LaTeX commands.

use super::Document;
use super::latex::SIGNATURE;
use super::prose::wrapped;

/// The commands so far. Each name is given without the prefix that begins it.
pub struct Macros<'a> {
    prefix: &'a str,
    text: String,
}

impl<'a> Macros<'a> {
    /// Those of the document's own texts, whose names begin with `stem`, and of its captions.
    pub fn new(document: &'a Document, stem: &str) -> Self {
        let prefix = &document.latex_prefix;
        let usage = format!("\\input this file, then write \\{prefix}{stem}Methods{{}} and so on.");
        let mut macros = Self { prefix, text: format!("{SIGNATURE} {usage}\n") };
        macros.define(&format!("{stem}Findings"), &wrapped(&document.findings.join(" ")));
        macros.define(&format!("{stem}Methods"), &document.latex_methods());
        macros.define(&format!("{stem}Commands"), &document.latex_commands());
        let caption = format!("{prefix}Caption");
        macros.text +=
            &format!("\\providecommand{{\\{caption}}}[1]{{\\csname {caption}:#1\\endcsname}}\n");
        for figure in &document.figures {
            macros.store(&format!("{caption}:{}", figure.name), &figure.caption);
        }
        macros
    }

    /// A command for each pair of name and text, whose name begins with `stem`.
    pub fn add(&mut self, stem: &str, values: &[(&str, String)]) {
        for (name, text) in values {
            self.define(&format!("{stem}{name}"), &wrapped(text));
        }
    }

    /// A method's commands, both by its place among those of its `kind` and by its name.
    pub fn add_method(&mut self, kind: &str, index: usize, name: &str, values: &[(&str, String)]) {
        self.add(&numbered(kind, index), values);
        let command = format!("{}{kind}", self.prefix);
        let key = |name: &str, value: &str| format!("{command}:\\detokenize{{{name}}}:{value}");
        if index == 0 {
            let asked = key("#1", "#2") + "\\endcsname";
            self.text += &format!(
                "\\providecommand{{\\{command}}}[2]{{\\ifcsname {asked}\n  \\csname {asked}\n  \
                 \\else\\PackageError{{tbs}}{{No #2 of \\detokenize{{#1}}}}{{}}\\fi}}\n"
            );
        }
        // TeX would take most other characters for commands.
        let spelt = |letter: char| match letter.is_alphanumeric() || "-_.+/ ".contains(letter) {
            true => String::from(letter),
            false => format!("({:X})", u32::from(letter)),
        };
        let name: String = name.chars().map(spelt).collect();
        values.iter().for_each(|(value, text)| self.store(&key(&name, value), text));
    }

    pub fn finish(self) -> String {
        self.text
    }

    fn define(&mut self, name: &str, escaped: &str) {
        self.text += &format!("\\newcommand{{\\{}{name}}}{{{escaped}}}\n", self.prefix);
    }

    /// For a command with arguments to look up.
    fn store(&mut self, key: &str, text: &str) {
        self.text += &format!("\\expandafter\\def\\csname {key}\\endcsname{{{}}}\n", wrapped(text));
    }
}

/// `kind` and A, B, … Z, AA, … for 0, 1, …, since a macro's name cannot hold digits.
fn numbered(kind: &str, index: usize) -> String {
    let start = if index < 26 { kind.into() } else { numbered(kind, index / 26 - 1) };
    format!("{start}{}", char::from(b'A' + (index % 26) as u8))
}
