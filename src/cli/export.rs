//! `tbs export`: instances as MILP models, or in another format.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::input;
use super::output::warn;
use super::{Exit, Failure, Outcome};
use crate::experiments::study::study_instances;
use crate::formats::ReadOptions;
use crate::formats::{Format, Formulation, export, is_instance_file};
use crate::model::Instance;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
A MILP's objective is the true cost, in the units of the input.

Examples:
  tbs export furnace.csv --out furnace.lp
  tbs export set.jsonl --out models --format mps --formulation textbook
  tbs export set.jsonl --out set.txt")]
pub struct Args {
    /// A file of instances, a folder of such files, a study's folder, or - for standard input
    file: PathBuf,
    /// A file, whose extension gives the format; or a folder, which gets a file for each instance
    /// [default: standard output]
    #[arg(long, value_name = "PATH", required_unless_present = "format")]
    out: Option<PathBuf>,
    /// The format, for a folder or standard output
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    /// The model in an .lp or .mps file [default: strong]
    #[arg(long, value_enum)]
    formulation: Option<Formulation>,
    #[command(flatten)]
    input: ReadOptions,
}

pub fn run(args: &Args) -> Outcome {
    let out = args.out.as_deref().filter(|&out| out != Path::new("-"));
    let is_folder = |out: &Path| out.is_dir() || out.to_string_lossy().ends_with(['/', '\\']);
    let named = out.filter(|out| !is_folder(out)).and_then(Format::of);
    let format = match (named, args.format) {
        (Some(named), Some(asked)) if named != asked => {
            return Err(Failure::input("the extension of --out and --format name different formats"));
        }
        (named, asked) => named.or(asked).ok_or_else(|| {
            Failure::input(
                "--out must end in .lp, .mps, .json, .jsonl, .csv, .tsv or .txt; a folder needs --format",
            )
        })?,
    };
    if args.formulation.is_some() && !format.is_milp() {
        return Err(Failure::input("--formulation is only for the formats lp and mps"));
    }
    let (files, instances) = match study_instances(&args.file, &args.input)? {
        Some(instances) => (vec![args.file.clone(), args.file.join("manifest.json")], instances),
        None => {
            let files = files_of(&args.file)?;
            let read: Result<Vec<_>, _> =
                files.iter().map(|file| input::read(file, &args.input)).collect();
            (files, read?.into_iter().flatten().collect())
        }
    };
    let inputs: Vec<_> = files.iter().map(PathBuf::as_path).collect();
    let (formulation, mut warnings) = (args.formulation.unwrap_or_default(), BTreeSet::new());
    let mut write = |instances: &[Instance], path: Option<&Path>| {
        let mut out = Destination::apart_from(path, &inputs)?;
        out.write(|out| {
            export(instances, format, formulation, out).map(|own| warnings.extend(own))
        })?;
        out.finish()
    };
    match out.filter(|out| named.is_none() && (is_folder(out) || !out.exists())) {
        Some(folder) => {
            let mut taken = HashSet::new();
            for instance in instances.chunks(1) {
                let name = file_name(instance[0].name(), format, &mut taken);
                write(instance, Some(&folder.join(name)))?;
            }
        }
        None if format.is_milp() && instances.len() > 1 => {
            return Err(Failure::input(format_args!(
                "a MILP holds one instance, but there are {}; give --out FOLDER --format {}",
                instances.len(),
                format.extension()
            )));
        }
        None => write(&instances, out)?,
    }
    warnings.iter().for_each(warn);
    Ok(Exit::Done)
}

/// `path` itself, or the instance files directly in it.
fn files_of(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries =
        path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|cause| Failure::file(path, cause))?;
    files.retain(|file| !file.file_name().unwrap_or_default().to_string_lossy().starts_with('.'));
    files.sort();
    for folder in files.iter().filter(|file| file.is_dir()) {
        warn(format_args!("{} is a folder, and is not read", folder.display()));
    }
    files.retain(|file| file.is_file() && is_instance_file(file));
    if files.is_empty() { Err(Failure::file(path, "it has no instance file")) } else { Ok(files) }
}

/// A name that stays in its folder, and differs from those `taken` in more than case.
fn file_name(name: &str, format: Format, taken: &mut HashSet<String>) -> String {
    const MOST_BYTES: usize = 200;
    let safe = name.replace(|c: char| !c.is_alphanumeric() && !"-_.".contains(c), "_");
    let stem: String =
        safe.char_indices().take_while(|&(at, _)| at < MOST_BYTES).map(|own| own.1).collect();
    let stem = if stem.starts_with(['.', '-']) { format!("_{stem}") } else { stem };
    let (mut unused, mut copies) = (stem.clone(), 1);
    while !taken.insert(unused.to_lowercase()) {
        copies += 1;
        unused = format!("{stem}-{copies}");
    }
    format!("{unused}.{}", format.extension())
}
