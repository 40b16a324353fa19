//! `manifest.json`: what the study now is. It holds the instances whole, so the folder needs
//! nothing outside it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::error::{StudyError, cannot, check_format, refused};
use crate::experiments::heuristic::{Role, redacted};
use crate::experiments::slurm::recorded_command;
use crate::formats::{FORMAT, RecordedOptions, instance_hash};
use crate::model::{Decimal, Instance};
use crate::report::input::ReportOptions;
use crate::system::check_room;

/// The line after which tbs writes nothing but the instances.
const INSTANCES_BEGIN: &str = "  \"instances\": [\n";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub version: String,
    /// Each different command that has run in the folder, the latest last.
    pub commands: Vec<String>,
    pub options: RecordedOptions,
    pub heuristics: Vec<MethodSpec>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lower_bounds: Vec<MethodSpec>,
    pub report: ReportOptions,
    /// What was wrong with each input that the latest command could not read.
    pub bad_inputs: Vec<String>,
    /// What the reader said of the others, such as the unit that it converted times to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub input_warnings: Vec<String>,
    #[serde(skip_serializing)]
    pub instances: Vec<Entry>,
}

/// A heuristic or a lower bound as the study has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MethodSpec {
    /// The file tells it by the list that it is in.
    #[serde(skip)]
    pub role: Role,
    pub name: String,
    pub command: Option<String>,
    pub fingerprint: String,
    /// One for each repeat. What runs once and takes no seed has `None`.
    pub seeds: Vec<Option<u64>>,
    /// Whether the seeds only number the repeats, of a function that has its own random numbers.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unseeded: bool,
    pub time_limit: Decimal,
}

/// An instance of the study. It is held as JSON, which takes a quarter of the memory, and is parsed
/// when it is used.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub instance_hash: Box<str>,
    /// The file that it came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Arc<str>>,
    #[serde(rename = "instance")]
    pub json: Box<RawValue>,
    #[serde(skip)]
    pub name: Box<str>,
    #[serde(skip)]
    pub jobs: usize,
    #[serde(skip)]
    pub vehicles: usize,
    /// Whether someone changed its numbers in the manifest, so that its runs are another's.
    #[serde(skip)]
    pub is_altered: bool,
}

impl Manifest {
    /// Whether a file, under whatever name, begins as a manifest does.
    pub fn is_at(path: &Path) -> bool {
        let mut opening = Vec::new();
        // What is read from a pipe would be lost to the reader of instances.
        path.is_file()
            && File::open(path).and_then(|file| file.take(128).read_to_end(&mut opening)).is_ok()
            && {
                let opening = String::from_utf8_lossy(&opening);
                let words = opening.split('"').skip(1).step_by(2).collect::<Vec<_>>();
                matches!(words[..], ["format", "version", _, "commands", ..])
            }
    }

    pub fn read(path: &Path) -> Result<Self, StudyError> {
        let size = path.metadata().map_err(cannot("read", path))?.len();
        check_room(size + size / 2).map_err(|why| refused(format!("{}: {why}", path.display())))?;
        let damaged = |cause| StudyError::Manifest { path: path.to_owned(), cause };
        let file = BufReader::new(File::open(path).map_err(cannot("read", path))?);
        let mut manifest = Self::parse(file).or_else(|cause| {
            check_format(&fs::read(path).map_err(cannot("read", path))?, path)?;
            Err(damaged(cause))
        })?;
        manifest.instances.par_iter_mut().enumerate().try_for_each(|(index, entry)| {
            let within = |cause| damaged(format!("within instance {}: {cause}", index + 1));
            entry.describe().map_err(within)
        })?;
        Ok(manifest)
    }

    /// All but the instances, which are not even read if tbs laid the file out.
    pub fn read_outline(path: &Path) -> Result<Self, StudyError> {
        let mut file = BufReader::new(File::open(path).map_err(cannot("read", path))?);
        let mut head = Vec::new();
        while !head.ends_with(INSTANCES_BEGIN.as_bytes())
            && file.read_until(b'\n', &mut head).map_err(cannot("read", path))? > 0
        {}
        Self::parse(head.chain(&b"]}"[..])).or_else(|_| Self::read(path))
    }

    /// Indented, but with each instance on one line.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let outline = serde_json::to_string_pretty(self)?;
        write!(out, "{},\n{INSTANCES_BEGIN}", outline.trim_end_matches('}').trim_end())?;
        for (index, entry) in self.instances.iter().enumerate() {
            out.write_all(if index == 0 { b"    " } else { b",\n    " })?;
            serde_json::to_writer(&mut *out, entry)?;
        }
        out.write_all(b"\n  ]\n}\n")
    }

    /// The heuristics, and then the lower bounds.
    pub fn methods(&self) -> impl Iterator<Item = &MethodSpec> {
        self.heuristics.iter().chain(&self.lower_bounds)
    }

    /// Each run of a heuristic or a bound that an instance should have, by its seed.
    pub fn trials(&self) -> impl Iterator<Item = (&MethodSpec, Option<u64>)> {
        self.methods().flat_map(|spec| spec.seeds.iter().map(move |&seed| (spec, seed)))
    }

    /// The keys in the instances' `meta`.
    pub fn meta_keys(&self) -> BTreeSet<String> {
        #[derive(Default, Deserialize)]
        struct WithMeta {
            #[serde(default)]
            meta: BTreeMap<String, IgnoredAny>,
        }
        let add = |mut keys: BTreeSet<String>, entry: &Entry| {
            let WithMeta { meta } = serde_json::from_str(entry.json.get()).unwrap_or_default();
            keys.extend(meta.into_keys());
            keys
        };
        let parts: Vec<_> = self.instances.par_iter().fold(BTreeSet::new, add).collect();
        parts.into_iter().flatten().collect()
    }

    fn parse(json: impl Read) -> Result<Self, String> {
        let mut manifest: Self = serde_json::from_reader(json).map_err(|why| why.to_string())?;
        if manifest.format > FORMAT {
            return Err("its format is too new".to_owned());
        }
        manifest.lower_bounds.iter_mut().for_each(|spec| spec.role = Role::LowerBound);
        Ok(manifest.without_secrets())
    }

    /// Version 0.1.0 kept whole commands, which must not pass into new files.
    fn without_secrets(mut self) -> Self {
        for line in self.commands.iter_mut().filter(|line| line.starts_with("tbs ")) {
            *line = recorded_command(&shlex::split(line).unwrap_or_default());
        }
        let specs = self.heuristics.iter_mut().chain(&mut self.lower_bounds);
        for command in specs.filter_map(|spec| spec.command.as_mut()) {
            let shown = redacted(command);
            self.commands.iter_mut().for_each(|line| *line = line.replace(&*command, &shown));
            *command = shown;
        }
        self
    }
}

impl MethodSpec {
    pub fn is_built_in(&self) -> bool {
        self.role.is_built_in(&self.name)
    }
}

impl Entry {
    pub fn new(instance: &Instance, source: Option<Arc<str>>) -> Self {
        Self {
            instance_hash: instance_hash(instance).into(),
            source,
            json: to_raw_value(instance).expect("an instance's keys are strings"),
            name: instance.name().into(),
            jobs: instance.jobs().len(),
            vehicles: instance.vehicles(),
            is_altered: false,
        }
    }

    pub fn instance(&self) -> Result<Instance, StudyError> {
        let unread = |cause| refused(format!("{}: {cause}", self.name));
        serde_json::from_str(self.json.get()).map_err(unread)
    }

    pub fn fault(&self) -> Option<String> {
        let Self { name, instance_hash, .. } = self;
        self.is_altered.then(|| format!("manifest.json: {name}: its hash is not {instance_hash}"))
    }

    /// Fills in what the file does not state beside the instance.
    fn describe(&mut self) -> serde_json::Result<()> {
        let instance: Instance = serde_json::from_str(self.json.get())?;
        self.name = instance.name().into();
        (self.jobs, self.vehicles) = (instance.jobs().len(), instance.vehicles());
        self.is_altered = instance_hash(&instance) != *self.instance_hash;
        Ok(())
    }
}
