//! Keeping a key in a user's command out of every file and message.
//!
//! Any word may be a key, so a word is shown only if its form says that it is none: a program, a
//! script, the name of an option or a variable, or a short number or plain word given to an option.

use super::fingerprint::is_script;
use crate::system::command_words;

const HIDDEN: &str = "…";
/// In place of what a program says, if its command [`has_unknown_words`].
pub const WITHHELD: &str = "its messages are not kept, as the shell may have put a key into its \
    command; use only exported variables there";
const OPERATORS: [&str; 5] = ["&&", "||", "|", ";", "&"];
/// After a name with one of these in it, any value is hidden.
const TELLTALES: [&str; 14] = [
    "key", "token", "secret", "pass", "pw", "pin", "auth", "cred", "licen", "login", "session",
    "cookie", "bearer", "psk",
];
/// The options of tbs whose values are `NAME=COMMAND`.
const COMMAND_OPTIONS: [&str; 2] = ["--heuristic", "--lower-bound"];

/// `command` as tbs records it, with `…` for whatever could be a key.
pub fn redacted(command: &str) -> String {
    let words = split(command);
    if !words.is_empty() && words.iter().all(|word| word.hidden.is_empty()) {
        return command.to_owned();
    }
    let mut shown: Vec<_> = words.iter().map(Word::to_string).collect();
    shown.dedup_by(|a, b| a == HIDDEN && b == HIDDEN);
    if shown.is_empty() { HIDDEN.to_owned() } else { shown.join(" ") }
}

/// Whether `command` is one that tbs recorded with a word hidden, and so cannot be run.
pub fn lacks_words(command: &str) -> bool {
    command_words(command).iter().any(|word| word.rsplit('=').next() == Some(HIDDEN))
}

/// The value of `--heuristic` or `--lower-bound`, with its command redacted.
pub fn redacted_method(text: &str) -> String {
    match text.split_once('=') {
        Some((name, command)) if !name.contains(" -") => format!("{name}={}", redacted(command)),
        // The name is missing, so all of it is the command.
        _ => redacted(text),
    }
}

/// One argument of tbs, which follows `previous`, with any method's command in it redacted.
pub fn redacted_argument(previous: &str, argument: &str) -> String {
    match argument.split_once('=') {
        _ if COMMAND_OPTIONS.contains(&previous) => redacted_method(argument),
        Some((option, value)) if COMMAND_OPTIONS.contains(&option) => {
            format!("{option}={}", redacted_method(value))
        }
        _ => argument.to_owned(),
    }
}

/// `text` without the keys of `command`, which a program may repeat in a message.
pub fn without_keys_of(command: &str, text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let is_word = |c: char| c.is_alphanumeric() || "_-".contains(c);
    let mut keys = Vec::new();
    for Word { hidden, is_value, .. } in split(command) {
        let is_joined = hidden.starts_with('-') && !hidden.starts_with("--");
        let values = [
            Some(&*hidden).filter(|_| is_value),
            hidden.split_once('=').map(|(_, value)| value),
            hidden.get(2..).filter(|_| is_joined),
            // The password in a URL.
            hidden.rsplit_once('@').and_then(|(user, _)| user.rsplit(':').next()),
        ];
        keys.extend(values.into_iter().flatten().filter(|key| key.len() >= 4).map(str::to_owned));
        // A URL or a header has a key among plain words, which messages need.
        let is_needed =
            |part: &str| part == "lower_bound" || is_plain(part, 12) && !part.contains(['-', '_']);
        let may_be_key = |part: &&str| part.len() >= 6 && !is_needed(part);
        keys.extend(hidden.split(|c| !is_word(c)).filter(may_be_key).map(str::to_owned));
    }
    let variables =
        command.split('$').skip(1).filter_map(|rest| std::env::var(variable(rest)).ok());
    keys.extend(variables.filter(|value| value.len() >= 6 && !value.starts_with('/')));
    keys.sort_by_key(|key| std::cmp::Reverse(key.len()));
    let text = keys.iter().fold(text.to_owned(), |text, key| text.replace(key, HIDDEN));
    match (text.find('"'), text.rfind('"')) {
        // Our own messages quote what the program printed.
        (Some(first), Some(last)) if has_unknown_words(command) => {
            format!("{}{HIDDEN}{}", &text[..first], &text[last + 1..])
        }
        _ => text,
    }
}

/// Whether the shell will put words into `command` that tbs cannot know, and so cannot hide.
pub fn has_unknown_words(command: &str) -> bool {
    let is_unknown = |rest: &str| {
        let name = variable(rest);
        let is_named = name.starts_with(|first: char| !first.is_ascii_digit());
        (rest.starts_with('(') && !rest.starts_with("(("))
            || (rest.starts_with('{') && !rest[1 + name.len()..].starts_with('}'))
            || (is_named
                && !matches!(name, "TBS_SEED" | "TBS_TIME_LIMIT")
                && std::env::var_os(name).is_none())
    };
    command.contains('`') || command.split('$').skip(1).any(is_unknown)
}

/// The name at the start of what follows a `$`.
fn variable(rest: &str) -> &str {
    let mut names = rest
        .strip_prefix('{')
        .unwrap_or(rest)
        .split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    names.next().unwrap_or_default()
}

/// A word of a command, which is `shown` and then `hidden`.
struct Word {
    shown: String,
    hidden: String,
    /// Whether it is given to an option or a variable.
    is_value: bool,
}

impl std::fmt::Display for Word {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.shown, if self.hidden.is_empty() { "" } else { HIDDEN })
    }
}

fn split(command: &str) -> Vec<Word> {
    let words = command_words(command);
    let (mut previous, mut was_shown, mut awaits_program) = ("", true, true);
    let split_one = words.iter().map(|word| {
        let assigned = word.split_once('=').filter(|(name, value)| {
            // A key in base 64 ends with signs of equality.
            (is_option(name) || is_variable(name)) && !value.trim_matches('=').is_empty()
        });
        let (name, value) = assigned.unwrap_or((previous, word));
        let is_program = awaits_program && assigned.is_none();
        let is_operator = OPERATORS.contains(&word.as_str());
        let is_value = assigned.is_some() || previous.starts_with('-') && !previous.contains('=');
        // A hidden option vouches for nothing, so that a recorded command reads back unchanged.
        let is_named = is_value && (was_shown || assigned.is_some());
        let is_setting = is_named
            && (name.starts_with("--")
                && name != "--"
                && is_plain(value, 12)
                && !is_telltale(value)
                || name == "-m" && is_plain(value, 60));
        let is_harmless = is_operator
            || value == HIDDEN
            || value.strip_prefix('$').is_some_and(is_variable)
            || is_path(value) && (is_script(value) || is_program && is_command(value))
            || !(is_value && is_telltale(name))
                && (is_option(value) || is_short_number(value) || is_setting);
        (previous, was_shown) = (word, is_harmless);
        awaits_program = is_operator || awaits_program && !is_program;
        let (shown, hidden) = word.split_at(word.len() - if is_harmless { 0 } else { value.len() });
        Word { shown: shown.to_owned(), hidden: hidden.to_owned(), is_value }
    });
    split_one.collect()
}

/// `--name` or `-x`. In `-xyz`, the rest may be a value.
fn is_option(word: &str) -> bool {
    match word.strip_prefix("--") {
        Some(name) => name.bytes().all(|c| c.is_ascii_lowercase() || b"-_".contains(&c)),
        None => word.len() == 2 && word.starts_with('-'),
    }
}

fn is_variable(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|c| c.is_ascii_uppercase() || c == b'_')
}

fn is_path(word: &str) -> bool {
    word.replacen(":\\", "", 1).chars().all(|c| c.is_alphanumeric() || "._-/\\~".contains(c))
}

/// In `TOKEN=Ab12 sh h.sh` without a name, the key stands where the program would.
fn is_command(word: &str) -> bool {
    let name = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    word.contains(['/', '\\']) || name.get(1..).is_some_and(|rest| is_plain(rest, 20))
}

fn is_plain(word: &str, most: usize) -> bool {
    word.len() <= most && word.bytes().all(|c| c.is_ascii_lowercase() || b"._-".contains(&c))
}

fn is_short_number(word: &str) -> bool {
    word.trim_matches(['0', '.']).len() <= 5 && word.parse::<f64>().is_ok()
}

fn is_telltale(word: &str) -> bool {
    TELLTALES.iter().any(|part| word.to_lowercase().contains(part))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn only_what_cannot_be_a_key_is_shown() {
        for (command, expected) in [
            ("python3  lib/h.py --rounds 500 -v", "python3  lib/h.py --rounds 500 -v"),
            (
                "./h --rate=0.5 --token $MY_TOKEN | tail -1",
                "./h --rate=0.5 --token $MY_TOKEN | tail -1",
            ),
            ("python3 h.py --token=EXAMPLE", "python3 h.py --token=…"),
            ("h -k sesame open sesame", "h -k …"),
            ("h -psesame --pin 1234 --api-key=12", "h … --pin … --api-key=…"),
            ("KEY=sesame ./h && env KEY=sesame h", "KEY=… ./h && env KEY=… …"),
            ("KEY=sesame;h", "KEY=…"),
            ("curl -H 'Authorization: Bearer x' https://u:x@example.org/h.py", "curl -H …"),
            ("sh -c 'h.py --token x.py'", "sh -c …"),
            ("h SESAME== 12345678", "h …"),
            ("h 'sesame", "…"),
            ("Rscript h.R --mode greedy -n 10000000", "Rscript h.R --mode greedy -n 10000000"),
            ("python3.11 -m my_rules.first -k 918273", "python3.11 -m my_rules.first -k …"),
            ("h --pw sesame --with topsecret --use Sk9", "h --pw … --with … --use …"),
            ("h --rounds=5 sesame -- sesame", "h --rounds=5 … -- …"),
            ("h --bearer sesame --psk sesame", "h --bearer … --psk …"),
            ("Sk9EXAMPLE sh h.sh", "… h.sh"),
        ] {
            assert_eq!(redacted(command), expected);
            assert_eq!(redacted(expected), expected);
        }
    }

    #[test]
    fn a_recorded_command_reads_back_unchanged() {
        let words = "h h.py Sk9 greedy 12 -m -xy --mode --initRule --pin --a=b --pw=b K=v && -- $K";
        let longer = |start: String| words.split(' ').map(move |word| format!("{start} {word}"));
        for command in longer(String::new()).flat_map(longer).flat_map(longer).flat_map(longer) {
            let recorded = redacted(&command);
            assert_eq!(redacted(&recorded), recorded, "{command}");
        }
    }

    #[test]
    fn a_message_loses_the_keys_and_keeps_its_words() {
        let command = "h --token=sesame https://example.org/?key=Ab12cd34 missing";
        let message = without_keys_of(command, "missing: sesame, Ab12cd34");
        assert_eq!(message, "missing: …, …");
        for command in
            ["h $(cat k)", "h `cat k`", "h ${A:-${B:-x}}", "read TBS_K <k; h $TBS_K", "h ${PATH-x}"]
        {
            assert_eq!(without_keys_of(command, "job \"sesame\" is unknown"), "job … is unknown");
        }
        assert!(!has_unknown_words("h $PATH-x ${PATH} $TBS_SEED $((1+2)) | awk '{print $1}'"));
        let name = env!("CARGO_PKG_NAME");
        assert_eq!(without_keys_of("h $CARGO_PKG_NAME-prod", &format!("{name}-prod")), "…-prod");
        for command in ["h -ksesame", "h token=sesame", "h --apiKey sesame", "h ftp://u:sesame@h"] {
            assert_eq!(without_keys_of(command, "bad sesame"), "bad …");
        }
        for key in ["open-sesame", "open_sesame", "opensesameplease"] {
            assert_eq!(without_keys_of(&format!("h ftp://h/{key}"), key), "…");
        }
    }
}
