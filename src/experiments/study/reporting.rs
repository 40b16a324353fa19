//! From kept runs to the report of one study, or of several.

use std::path::{Path, PathBuf};

use super::dataset::{dataset, report_options};
use super::error::{StudyError, refused};
use super::event::{Event, Listener, abridged};
use super::folder::{Folder, Turn};
use super::manifest::Layout;
use super::memory;
use super::merge::merge;
use super::results::Study;
use crate::report::input::{Dataset, latex_prefix};
use crate::report::{self, Report};
use crate::system::check_room;

/// How to report on studies that are on disk.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReportRequest {
    /// Whether to pool several studies into one, in place of comparing them.
    pub merge: bool,
    /// Where to write the files. `None` is a single study's own folder, and for several, nowhere.
    pub out: Option<PathBuf>,
    /// Changes to the layout that the first study was made with.
    pub layout: Layout,
}

/// What a report says, beside the files that it wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyReport {
    /// The tables, laid out for a terminal.
    pub tables: String,
    /// What a reader of the tables should know.
    pub warnings: Vec<String>,
    /// The results that the checker, a theorem or another result contradicts. Any is a failure.
    pub contradictions: Vec<String>,
}

/// Rebuilds one study's report from its runs, or compares or pools several. It solves nothing.
pub fn report_studies(
    folders: &[impl AsRef<Path>],
    request: &ReportRequest,
    tell: Listener,
) -> Result<StudyReport, StudyError> {
    let folders: Vec<_> = folders.iter().map(|path| Folder::new(path.as_ref())).collect();
    let (first, others) =
        folders.split_first().ok_or_else(|| refused("name at least one study"))?;
    request.layout.latex_prefix.as_deref().map(latex_prefix).transpose().map_err(refused)?;
    folders.iter().try_for_each(Folder::require_study)?;
    let out = destination(&folders, request)?;
    // A study's own turn must begin before its runs are read. Any other folder is made last.
    let turn = out.as_ref().filter(|out| out.is_study()).map(Folder::turn).transpose()?;
    let open = |folder: &Folder| {
        let manifest = folder.manifest()?;
        let more = memory::while_reporting(&manifest, 1) - memory::of_manifest(&manifest);
        check_room(more).map_err(|why| refused(format!("{}: {why}", folder.path().display())))?;
        Study::load(folder, manifest, tell)
    };
    let study = open(first)?;
    let options = report_options(&request.layout.over(&study.manifest.report));
    let mut datasets = Vec::new();
    let report = if request.merge || others.is_empty() {
        let pooled = others.iter().try_fold(study, |all, next| merge(all, open(next)?))?;
        let titles: Vec<_> = folders.iter().map(Folder::title).collect();
        datasets.push(dataset(pooled, titles.join(" + "))?);
        report::of_study(&datasets[0], &options)
    } else {
        // Two folders can have one name, so their paths tell them apart.
        let path = |folder: &Folder| folder.path().components().as_path().display().to_string();
        datasets.push(dataset(study, path(first))?);
        for folder in others {
            datasets.push(dataset(open(folder)?, path(folder))?);
        }
        report::of_comparison(&datasets, &options)
    };
    let report = report.map_err(refused)?;
    if let Some(out) = &out {
        let files = report.files.iter().map(|(name, _)| name.as_str());
        let data_files = report.data_files.iter().map(|file| file.path());
        out.check_replaceable(&files.chain(data_files).collect::<Vec<_>>())?;
    }
    match (turn, &out) {
        (Some(turn), _) => write(&report, &datasets[0], &turn, tell)?,
        (None, Some(out)) => write(&report, &datasets[0], &out.create()?.turn()?, tell)?,
        (None, None) => {}
    }
    Ok(findings(report))
}

/// Writes a study's report into the folder whose turn it is.
pub fn report_in(turn: &Turn, study: Study, tell: Listener) -> Result<StudyReport, StudyError> {
    let options = report_options(&study.manifest.report);
    let dataset = dataset(study, turn.folder.title())?;
    let report = report::of_study(&dataset, &options).map_err(refused)?;
    write(&report, &dataset, turn, tell)?;
    Ok(findings(report))
}

fn destination(studies: &[Folder], request: &ReportRequest) -> Result<Option<Folder>, StudyError> {
    let Some(out) = request.out.as_ref().map(Folder::new) else {
        return Ok(studies.first().filter(|_| studies.len() == 1).cloned());
    };
    let place = |folder: &Folder| folder.path().canonicalize().ok();
    let would_mislead = match studies {
        [only] => place(only) != place(&out),
        _ => request.merge,
    };
    if would_mislead && out.is_study() {
        let path = out.path().display();
        return Err(refused(format!("{path}: it has a study and a report of its own")));
    }
    Ok(Some(out))
}

fn write(report: &Report, data: &Dataset, turn: &Turn, tell: Listener) -> Result<(), StudyError> {
    let files = report.files.iter();
    let files = files.map(|(name, content)| turn.draft(name, |out| out.write_all(content)));
    let data_files = report.data_files.iter();
    let data_files = data_files.map(|file| turn.draft(file.path(), |out| file.write(data, out)));
    let drafts = files.chain(data_files).collect::<Result<_, _>>()?;
    let backups = turn.publish(drafts, &report.obsolete)?;
    let backups: Vec<_> = backups.iter().map(ToString::to_string).collect();
    abridged(&backups).for_each(|backup| tell(Event::Note(backup.to_string())));
    tell(Event::Note(format!("the report is in {}", turn.folder.path().display())));
    Ok(())
}

fn findings(Report { terminal, warnings, contradictions, .. }: Report) -> StudyReport {
    StudyReport { tables: terminal, warnings, contradictions }
}
