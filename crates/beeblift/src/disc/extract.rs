//! `beeblift disc extract`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use beeblift_media::basic;
use beeblift_media::dfs::inf::Inf;

use super::args::ExtractArgs;
use super::host::{Format, HostNames, LISTING, ROOT, SIDE_FOLDERS, SIDECAR, strip_extension, with_suffix};
use super::{Selection, fault, select, shown};
use crate::media::file_name;
use crate::sink::Sinks;
use crate::tell;
use crate::writes::replace;

pub fn run(args: &ExtractArgs) -> Result<()> {
    let mut selections = select(&args.reading, &args.names)?;
    let folder = args.folder.clone().unwrap_or_else(|| default_folder(&args.reading.image));
    if selections.iter().any(|selection| !selection.entries.is_empty()) {
        selections.retain(|selection| !selection.entries.is_empty());
    }
    let (mut folders, mut files) = (Vec::new(), Vec::new());
    for selection in &selections {
        let mut folder = folder.clone();
        if selections.len() > 1 {
            folder.push(SIDE_FOLDERS[usize::from(selection.number)]);
            ensure!(!folder.is_symlink(), "{} is a symbolic link, which may lead out of the folder", shown(&folder));
        }
        files.extend(plan(args, selection, &folder));
        folders.push(folder);
    }
    // Every refusal comes before the first write.
    let sinks = Sinks::sparing([args.reading.image.as_path()]);
    for (path, _) in &files {
        if let Ok(found) = path.symlink_metadata() {
            ensure!(!found.is_dir(), "{} is a folder", shown(path));
            if !found.is_symlink() {
                sinks.spare(path).with_context(|| format!("cannot write {}", shown(path)))?;
            }
            ensure!(args.force, "{} already exists; --force replaces it", shown(path));
        }
    }
    for folder in &folders {
        fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", shown(folder)))?;
    }
    for (path, bytes) in &files {
        replace::over_link(path, bytes, args.force).with_context(|| format!("cannot write {}", shown(path)))?;
    }
    if args.folder.is_none() {
        tell(format_args!("the files are in {}", shown(&folder)));
    }
    Ok(())
}

/// The paths and contents of all that a side gives.
fn plan(args: &ExtractArgs, Selection { side, entries, .. }: &Selection, folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let mut files = Vec::new();
    if args.names.is_empty() {
        files.push((with_suffix(&folder.join(ROOT), SIDECAR), Format::sidecar(&side.catalogue).to_string().into()));
    }
    // Every file takes a name, so that each has the same one whichever are asked for.
    let mut names = HostNames::default();
    for entry in side.catalogue.files() {
        let path = folder.join(names.take(&entry.name));
        if !entries.contains(entry) {
            continue;
        }
        if let Some(fault) = fault(side, entry) {
            tell(format_args!("{}: {}: {fault}", shown(&args.reading.image), entry.name));
        }
        let data = side.data(entry);
        let [load, exec, length] = [entry.load, entry.exec, data.len() as u32].map(Some);
        let inf = Inf { name: Some(entry.name.to_bytes()), load, exec, length, locked: entry.locked, extras: vec![] };
        files.push((path.clone(), data.to_vec()));
        files.push((with_suffix(&path, SIDECAR), inf.to_string().into()));
        if let Some(Ok(listing)) = args.basic.then(|| basic::detokenise(data)) {
            files.push((with_suffix(&path, LISTING), listing.into()));
        }
    }
    files
}

fn default_folder(image: &Path) -> PathBuf {
    let name = file_name(image);
    let name = strip_extension(&name, ".gz").unwrap_or(&name);
    let stem = name.rsplit_once('.').map_or("", |(stem, _)| stem.trim_matches('.'));
    if stem.is_empty() { "disc" } else { stem }.into()
}
