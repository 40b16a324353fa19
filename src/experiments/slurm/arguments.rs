//! The user's own arguments for `sbatch`, some of which bear on ours.

use std::ffi::OsString;

/// What `--sbatch-arg` gave, word by word.
#[derive(Clone, Debug, Default)]
pub struct UserArguments(Vec<OsString>);

impl UserArguments {
    /// Leaves out `--quiet`, under which sbatch would not tell the job's id.
    pub fn new(words: &[OsString]) -> Self {
        let audible = words.iter().filter_map(|word| match word.to_str() {
            Some(text) if text.len() >= "--qu".len() && "--quiet".starts_with(text) => None,
            Some("-Q") => None,
            Some(text) if is_switches(text) => Some(text.replace('Q', "").into()),
            _ => Some(word.clone()),
        });
        Self(audible.collect())
    }

    pub fn words(&self) -> &[OsString] {
        &self.0
    }

    pub fn states_memory(&self) -> bool {
        let mut words = self.0.iter().map(|word| word.to_string_lossy());
        words.any(|word| word.starts_with("--mem") && !word.starts_with("--mem-bind"))
    }

    pub fn dependency(&self) -> Option<&str> {
        self.value("-d", "--dep", "--dependency")
    }

    /// The clusters that sbatch may choose from, if it is not to use the local one.
    pub fn clusters(&self) -> Option<String> {
        let inherited = || {
            ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"].iter().find_map(|name| std::env::var(name).ok())
        };
        self.value("-M", "--cluster", "--clusters").map(str::to_owned).or_else(inherited)
    }

    /// Which variables the jobs inherit, if the user has said.
    pub fn export(&self) -> Option<String> {
        let given = self.value("--export=", "--export", "--export").map(str::to_owned);
        given.or_else(|| std::env::var("SBATCH_EXPORT").ok())
    }

    /// An option's last value. Its long name may be cut down to `shortest`.
    fn value(&self, short: &str, shortest: &str, long: &str) -> Option<&str> {
        let is_long = |name: &str| name.starts_with(shortest) && long.starts_with(name);
        (0..self.0.len()).rev().find_map(|at| {
            let word = self.0[at].to_str()?;
            match word.split_once('=') {
                _ if word == short || is_long(word) => self.0.get(at + 1)?.to_str(),
                Some((name, value)) if is_long(name) => Some(value),
                _ => word.strip_prefix(short),
            }
        })
    }
}

/// Short options without values, run together as in `-QH`.
fn is_switches(word: &str) -> bool {
    word.strip_prefix('-').is_some_and(|letters| letters.chars().all(|c| "HOQsvW".contains(c)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn given(line: &str) -> UserArguments {
        UserArguments::new(&line.split(' ').map(OsString::from).collect::<Vec<_>>())
    }

    #[test]
    fn every_spelling_of_an_option_is_found() {
        for line in ["--dependency=after:7", "-d after:7", "-dafter:7", "-d x --depend after:7 -H"]
        {
            assert_eq!(given(line).dependency(), Some("after:7"), "{line}");
        }
        assert_eq!(given("--deadline=noon --delay-boot 1").dependency(), None);
        assert_eq!(given("--cluster=a,b --cluster-constraint=c").clusters().unwrap(), "a,b");
    }

    #[test]
    fn quiet_is_left_out_and_nothing_else() {
        assert_eq!(given("--quiet -Q --qui -QH --qos=x -JQ").words(), ["-H", "--qos=x", "-JQ"]);
    }
}
