//! `manifest.json`: what the study now is. It holds the instances whole, so the folder needs
//! nothing outside it.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::entry::Entry;
use super::error::{StudyError, cannot, refused};
use super::format::{FORMAT, newer_format};
use super::slurm::recorded_command;
use crate::experiments::heuristic::Role;
use crate::experiments::heuristic::redacted;
use crate::formats::RecordedOptions;
use crate::model::Decimal;
use crate::system::check_room;

/// The line after which tbs writes nothing but the instances.
const INSTANCES_BEGIN: &str = "  \"instances\": [\n";

/// `E` is how much of each instance its reader wants.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest<E = Entry> {
    pub format: u32,
    pub version: String,
    /// Each different command that has run in the folder, the latest last.
    pub commands: Vec<String>,
    pub options: RecordedOptions,
    pub heuristics: Vec<HeuristicSpec>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lower_bounds: Vec<HeuristicSpec>,
    pub report: Layout,
    /// What was wrong with each input that the latest command could not read.
    pub bad_inputs: Vec<String>,
    /// What the reader said of the others, such as the unit that it converted times to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub input_warnings: Vec<String>,
    pub instances: Vec<E>,
}

/// How a report is laid out.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layout {
    /// What the tables' rows are grouped by: empty for the parameters that vary, or `none` alone.
    pub group_by: Vec<String>,
    /// Whether the figures of ratios have a line at 2.
    pub line_at_two: bool,
    /// Takes the place of `tbs` in LaTeX's macros and labels.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latex_prefix: Option<String>,
}

impl Layout {
    /// `earlier`, changed wherever this layout departs from the default.
    pub(super) fn over(&self, earlier: &Self) -> Self {
        Self {
            group_by: if self.group_by.is_empty() { earlier } else { self }.group_by.clone(),
            line_at_two: self.line_at_two || earlier.line_at_two,
            latex_prefix: self.latex_prefix.clone().or_else(|| earlier.latex_prefix.clone()),
        }
    }
}

/// A heuristic as the study has it. A lower bound is described in the same way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeuristicSpec {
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

impl<E> Manifest<E> {
    pub fn specs(&self, role: Role) -> &[HeuristicSpec] {
        match role {
            Role::Heuristic => &self.heuristics,
            Role::LowerBound => &self.lower_bounds,
        }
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

    fn with_instances<F>(&self, instances: Vec<F>) -> Manifest<F> {
        Manifest {
            format: self.format,
            version: self.version.clone(),
            commands: self.commands.clone(),
            options: self.options.clone(),
            heuristics: self.heuristics.clone(),
            lower_bounds: self.lower_bounds.clone(),
            report: self.report.clone(),
            bad_inputs: self.bad_inputs.clone(),
            input_warnings: self.input_warnings.clone(),
            instances,
        }
    }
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
        let text = Arc::new(fs::read_to_string(path).map_err(cannot("read", path))?);
        let outline = parse::<&RawValue>(text.as_bytes(), path)?;
        let entries = outline.instances.par_iter().enumerate().map(|(index, element)| {
            Entry::parse(element.get(), &text).map_err(|cause| StudyError::Manifest {
                path: path.to_owned(),
                cause: format!("within instance {}: {cause}", index + 1),
            })
        });
        Ok(outline.with_instances(entries.collect::<Result<_, _>>()?))
    }

    /// All but the instances, which are not even read if tbs laid the file out.
    pub fn read_outline(path: &Path) -> Result<Manifest<IgnoredAny>, StudyError> {
        let head = || {
            let (mut file, mut json) = (BufReader::new(File::open(path)?), Vec::new());
            while file.read_until(b'\n', &mut json)? > 0 {
                if json.ends_with(INSTANCES_BEGIN.as_bytes()) {
                    let closed = [&json[..], b"]}"].concat();
                    if serde_json::from_slice::<Manifest<IgnoredAny>>(&closed).is_ok() {
                        return Ok(closed);
                    }
                }
            }
            Ok(json)
        };
        parse(&head().map_err(cannot("read", path))?, path)
    }

    /// Indented, but with each instance on one line.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let outline = serde_json::to_string_pretty(&self.with_instances(Vec::<()>::new()))?;
        out.write_all(outline.strip_suffix("]\n}").expect("the instances come last").as_bytes())?;
        for (index, entry) in self.instances.iter().enumerate() {
            out.write_all(if index == 0 { b"\n    " } else { b",\n    " })?;
            entry.write(out)?;
        }
        out.write_all(b"\n  ]\n}\n")
    }
}

fn parse<'a, E: Deserialize<'a>>(json: &'a [u8], path: &Path) -> Result<Manifest<E>, StudyError> {
    let path = path.to_owned();
    match serde_json::from_slice::<Manifest<E>>(json) {
        Ok(manifest) if manifest.format <= FORMAT => Ok(manifest.without_secrets()),
        Ok(manifest) => Err(StudyError::NewerFormat { path, found: manifest.format }),
        Err(cause) => Err(match newer_format(json) {
            Some(found) => StudyError::NewerFormat { path, found },
            None => StudyError::Manifest { path, cause: cause.to_string() },
        }),
    }
}
