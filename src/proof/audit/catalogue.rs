//! Matching results to their instances.

use std::collections::HashMap;

use super::Refutation;
use super::claim::Claim;
use crate::formats::instance_hash;
use crate::model::Instance;

/// Instances, ready to be found by the results that are about them.
pub struct Catalogue<'a> {
    all: &'a [Instance],
    by_hash: HashMap<String, Vec<usize>>,
    by_name: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Catalogue<'a> {
    pub fn new(all: &'a [Instance]) -> Self {
        let mut catalogue = Self { all, by_hash: HashMap::new(), by_name: HashMap::new() };
        for (index, instance) in all.iter().enumerate() {
            catalogue.by_hash.entry(instance_hash(instance)).or_default().push(index);
            catalogue.by_name.entry(instance.name()).or_default().push(index);
        }
        catalogue
    }

    /// The instance that `claim` is about. With the right hash it may have a name that no instance
    /// has, because a file that is renamed renames its instance.
    pub fn find(&self, claim: &Claim) -> Result<&'a Instance, Refutation> {
        let found = &self.all[self.position(claim)?];
        let Some(name) = claim.name.as_deref().filter(|&name| name != found.name()) else {
            return Ok(found);
        };
        let fits = claim.instance_hash.as_ref().is_some_and(|hash| {
            let namesakes = self.by_name.get(name);
            namesakes.is_none_or(|all| all.iter().any(|index| self.by_hash[hash].contains(index)))
        });
        let (claimed, actual) = (name.to_owned(), found.name().to_owned());
        if fits { Ok(found) } else { Err(Refutation::OtherName { claimed, actual }) }
    }

    /// The best fit: by the hash if the claim has one, and else by the name or as the only instance.
    pub fn position(&self, claim: &Claim) -> Result<usize, Refutation> {
        let name = claim.name.as_deref();
        if let Some(hash) = &claim.instance_hash {
            // Instances that share a hash may still differ in their ids.
            let alike = self.by_hash.get(hash).ok_or(Refutation::OtherInstance)?;
            let fit = |&index: &usize| {
                let instance = &self.all[index];
                (claim.schedule.resolve(instance).is_err(), Some(instance.name()) != name)
            };
            return alike.iter().copied().min_by_key(fit).ok_or(Refutation::OtherInstance);
        }
        match (self.all, name.and_then(|name| self.by_name.get(name)).map(Vec::as_slice)) {
            ([_], _) => Ok(0),
            (_, Some(&[only])) => Ok(only),
            _ => Err(Refutation::NoInstance),
        }
    }
}
