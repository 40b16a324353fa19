//! Finding a program's last answer among whatever else it and its libraries print.

use serde_json::{Deserializer, Value};

use super::outcome::Failure;

/// A program's standard output.
pub struct Output {
    pub bytes: Vec<u8>,
    /// Whether its time limit ended it, perhaps in the middle of an answer.
    pub was_stopped: bool,
}

/// Where an object may begin.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    OfLine,
    Anywhere,
}

impl Output {
    /// The last complete JSON object that has one of `keys`. `forms` says what is expected.
    pub fn last_object(&self, keys: &[&str], forms: &str) -> Result<Value, Failure> {
        let found = match self.scan(keys, Start::OfLine) {
            // A library's buffer may have been flushed in the middle of a line.
            Ok(None) => self.scan(keys, Start::Anywhere),
            found => found,
        };
        match found {
            Ok(Some(object)) => Ok(object),
            _ if self.was_stopped => Err(Failure::timed_out()),
            _ if self.text().is_empty() => Err(Failure::malformed("it printed nothing")),
            Ok(None) => Err(Failure::malformed(format!("the answer must be {forms}"))),
            Err(cause) => Err(Failure::malformed(format!("its output is not JSON: {cause}"))),
        }
    }

    fn text(&self) -> &[u8] {
        self.bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.bytes).trim_ascii()
    }

    /// If there is no such object but a broken one, the error is why that is broken.
    fn scan(&self, keys: &[&str], start: Start) -> serde_json::Result<Option<Value>> {
        let text = self.text();
        let has_key_at = |at: usize| text[at + 1..].trim_ascii_start().starts_with(b"\"");
        let (mut found, mut from, mut end) = (Ok(None), 0, 0);
        while let Some(at) = text[from..].iter().position(|&byte| byte == b'{').map(|at| from + at)
        {
            from = at + 1;
            let before = text[..at].iter().rfind(|byte| !b" \t".contains(byte));
            if start == Start::OfLine
                && before.is_some_and(|byte| !b"\r\n".contains(byte))
                && at != end
            {
                continue;
            }
            let mut values = Deserializer::from_slice(&text[at..]).into_iter::<Value>();
            match values.next().expect("the text is not empty") {
                Ok(object) => {
                    end = at + values.byte_offset();
                    from = end;
                    if keys.iter().any(|key| !object[key].is_null()) {
                        found = Ok(Some(object));
                    }
                }
                Err(cause) if has_key_at(at) && !matches!(found, Ok(Some(_))) => found = Err(cause),
                Err(_) => {}
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::super::outcome::Status;
    use super::*;

    fn last(text: &str, was_stopped: bool) -> Result<String, Status> {
        let output = Output { bytes: text.into(), was_stopped };
        let object = output.last_object(&["x"], "").map_err(|failure| failure.status)?;
        Ok(object["x"].to_string())
    }

    #[test]
    fn other_text_does_not_spoil_an_answer() {
        for text in [
            "Licence found\n{\n \"x\": 2\n}\n",
            "{\"x\": 2}\na line from a native solver\n",
            "{\"x\": 2}Bye {",
            "{\"x\": 2}\n{\"event\": \"done\"}\n{'x': 3}",
            "{\"x\": 2}\nrejected {\"x\": 3}",
            "half a li{\"x\": 2}\nne",
            "{progress}\nhalf a li{\"x\": 2}\nne",
            "{\"x\": 1}{\"x\": 2}",
            "{\"x\": 1}\r\n  {\"x\": 2}\r\n{\"x\": 3",
            "{\"x\": 2, \"inner\": [\n{\"x\": 3}]}",
        ] {
            assert_eq!(last(text, false).as_deref(), Ok("2"), "{text}");
        }
    }

    #[test]
    fn without_an_answer_the_cause_is_the_limit_or_the_output() {
        let deep = "{\"x\":\n".repeat(1000);
        for text in ["", "x", "[]", "{}", "{\"x\": null}", "{\"x\": [1,", &deep] {
            assert_eq!(last(text, false), Err(Status::BadOutput), "{text:.80}");
            assert_eq!(last(text, true), Err(Status::TimedOut), "{text:.80}");
        }
    }
}
