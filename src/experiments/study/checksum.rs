//! The checksum that ends each line in `runs/`. tbs checks a run before it writes it, so a line
//! that is still as it was written need not be checked again whenever it is read.

use sha2::{Digest, Sha256};

use crate::system::digits;

const KEY: &[u8] = br#","checksum":""#;
const DIGITS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integrity {
    Intact,
    Changed,
    /// The first release wrote no checksums.
    Unknown,
}

/// Adds the checksum to a JSON object, as its last key.
pub fn add(object: &mut Vec<u8>) {
    object.pop();
    let ending = ending(object);
    object.extend(ending);
}

pub fn integrity(object: &[u8]) -> Integrity {
    let (body, end) = object.split_at(object.len().saturating_sub(KEY.len() + DIGITS + 2));
    if end.starts_with(KEY) && end == ending(body) {
        Integrity::Intact
    } else if String::from_utf8_lossy(object).contains(r#""checksum""#) {
        Integrity::Changed
    } else {
        Integrity::Unknown
    }
}

fn ending(body: &[u8]) -> Vec<u8> {
    [KEY, digits(Sha256::new_with_prefix(body)).as_bytes(), b"\"}"].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_to_any_byte_shows() {
        let mut line = br#"{"cost":9}"#.to_vec();
        assert_eq!(integrity(&line), Integrity::Unknown);
        add(&mut line);
        assert_eq!(serde_json::from_slice::<serde_json::Value>(&line).unwrap()["cost"], 9);
        assert_eq!(integrity(&line), Integrity::Intact);
        for place in 0..line.len() {
            let mut changed = line.clone();
            changed[place] ^= 1;
            assert_ne!(integrity(&changed), Integrity::Intact);
        }
    }
}
