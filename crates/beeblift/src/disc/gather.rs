//! Turns files and folders on the host into files for a disc.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use beeblift_media::basic::{Dialect, Listing, Paste};
use beeblift_media::dfs::inf::Inf;
use beeblift_media::dfs::{File, Name};
use beeblift_media::{Kind, basic, text};

use super::args::{Start, Writing};
use super::host::{Format, LISTING, ROOT, SIDE_FOLDERS, SIDECAR, strip_extension, with_suffix};
use super::shown;
use crate::media::{file_name, parse};
use crate::{media, tell};

/// What BASIC II's `SAVE` records on a Model B with DFS.
const BASIC_LOAD: u32 = 0xFFFF_1900;
const BASIC_EXEC: u32 = 0xFFFF_8023;
/// These say what a file is to the host, and are no part of its name.
const HOST_EXTENSIONS: [&str; 6] = [LISTING, ".bbc", ".bin", ".dat", ".rom", ".txt"];
/// What Windows leaves in folders. Others' litter starts with a full stop.
const LITTER: [&str; 2] = ["Thumbs.db", "desktop.ini"];
/// The most that a catalogue holds, each with its listing. A wrong folder is refused before it is read.
const MOST_PATHS: usize = 2 * 62;
/// The longest file that a catalogue can describe.
const LONGEST_FILE: usize = 0x3_FFFF;

/// All that is to go on one side.
#[derive(Default)]
pub struct Gathered {
    pub format: Format,
    pub files: Vec<HostFile>,
    paths: Vec<PathBuf>,
}

pub struct HostFile {
    pub path: PathBuf,
    pub file: File,
    /// A sidecar gave the name, so it was on a disc in this form.
    pub named_by_sidecar: bool,
}

/// What is to go on each side. `None` for one that nothing mentions.
pub fn gather(args: &Writing) -> Result<[Option<Gathered>; 2]> {
    let mut sides = [None, None];
    let side = usize::from(args.side.unwrap_or(0));
    if args.files.is_empty() {
        sides[side] = Some(Gathered::default());
    }
    for path in &args.files {
        ensure!(args.name.is_some() || !media::is_stdin(path), "a file from standard input needs --name");
        match side_of_folder(path).filter(|_| args.side.is_none()) {
            _ if !path.is_dir() => sides[side].get_or_insert_default().note(path)?,
            Some(side) => note_folder(&mut sides, side, path, true, args)?,
            None => note_folder(&mut sides, side, path, false, args)?,
        }
    }
    for gathered in sides.iter_mut().flatten() {
        gathered.read(args)?;
    }
    let count: usize = sides.iter().flatten().map(|gathered| gathered.files.len()).sum();
    ensure!(args.name.is_none() || count == 1, "--name needs exactly one file, and there are {count}");
    Ok(sides)
}

fn side_of_folder(path: &Path) -> Option<usize> {
    SIDE_FOLDERS.iter().position(|name| name.eq_ignore_ascii_case(&file_name(path)) && path.is_dir())
}

fn note_folder(
    sides: &mut [Option<Gathered>; 2],
    side: usize,
    folder: &Path,
    nested: bool,
    args: &Writing,
) -> Result<()> {
    let listed = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = listed.with_context(|| format!("cannot read {}", shown(folder)))?;
    paths.sort();
    // Some tools describe a side in a sidecar of its folder.
    if let Some(path) = sidecar_of(&folder.components().collect::<PathBuf>()) {
        sides[side].get_or_insert_default().format = Format::read(&read_sidecar(&path)?);
    }
    let image = args.image.canonicalize().ok();
    for path in paths {
        let name = file_name(&path);
        if name.starts_with('.')
            || LITTER.contains(&name.as_str())
            || (image.is_some() && path.canonicalize().ok() == image)
        {
            continue;
        }
        match side_of_folder(&path).filter(|_| !nested) {
            Some(side) => note_folder(sides, side, &path, true, args)?,
            None if path.is_file() => sides[side].get_or_insert_default().note(&path)?,
            None => tell(format_args!("leaving out {}, which is not a file", shown(&path))),
        }
    }
    Ok(())
}

impl Gathered {
    /// A sidecar stands for its file, as a shell's wildcard gives both.
    fn note(&mut self, path: &Path) -> Result<()> {
        let name = file_name(path);
        let path = match strip_extension(&name, SIDECAR).filter(|_| sidecar_of(path).is_none()) {
            Some(stem) if path.with_file_name(stem).is_file() => path.with_file_name(stem),
            Some(ROOT) => {
                self.format = Format::read(&read_sidecar(path)?);
                return Ok(());
            }
            Some(stem) => {
                let mut others = HOST_EXTENSIONS.iter().map(|end| path.with_file_name(format!("{stem}{end}")));
                match others.find(|other| other.is_file()) {
                    Some(other) => other,
                    None if path.with_file_name(stem).is_dir() => return Ok(()),
                    None => bail!("{} is a sidecar, but there is no file beside it", shown(path)),
                }
            }
            None => path.to_owned(),
        };
        if !self.paths.contains(&path) {
            ensure!(self.paths.len() < MOST_PATHS, "{}: there are more files than any disc holds", shown(&path));
            self.paths.push(path);
        }
        Ok(())
    }

    fn read(&mut self, args: &Writing) -> Result<()> {
        let is_copy = |path: &&PathBuf| original_of(path).is_some_and(|original| self.paths.contains(&original));
        let (copies, paths): (Vec<_>, Vec<_>) = self.paths.iter().partition(is_copy);
        for path in paths {
            let inf = find_sidecar(path).map(|sidecar| read_sidecar(&sidecar)).transpose()?;
            let mut data = media::read_input(path)?;
            if let Some(copy) = copies.iter().find(|copy| original_of(copy).as_ref() == Some(path)) {
                data = edited_program(path, data, copy)?;
            }
            let host = host_file(path, data, inf.as_ref(), args).with_context(|| shown(path))?;
            if host.file.name.is(&Name::BOOT) {
                self.format.boot = self.format.boot.or(inf.and_then(|inf| Format::read(&inf).boot));
            }
            self.files.push(host);
        }
        // Acorn's DFS sees only the first 31. Of two files with one name, it finds the later on the disc.
        self.files.sort_by_cached_key(|HostFile { path, file, .. }| {
            let host_name = file_name(path);
            let as_extracted = (host_name.len(), host_name.to_ascii_uppercase());
            (!file.name.is(&Name::BOOT), file.name.seven_bit().to_bytes().to_ascii_uppercase(), Reverse(as_extracted))
        });
        Ok(())
    }
}

/// The program of which `path` is the text that `extract --basic` wrote.
fn original_of(path: &Path) -> Option<PathBuf> {
    let original = path.with_file_name(strip_extension(&file_name(path), LISTING)?);
    (sidecar_of(path).is_none() && sidecar_of(&original).is_some() && original.is_file()).then_some(original)
}

/// The program, unless its text has been edited since.
fn edited_program(path: &Path, program: Vec<u8>, copy: &Path) -> Result<Vec<u8>> {
    let text = media::read(copy)?;
    if basic::detokenise(&program).is_ok_and(|listing| listing.as_bytes() == text) {
        return Ok(program);
    }
    let modified = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
    let text_is_newer = modified(copy) >= modified(path);
    let (used, other) = if text_is_newer { (copy, path) } else { (path, copy) };
    tell(format_args!("using {}, which is newer than {} and differs from it", shown(used), shown(other)));
    if text_is_newer {
        parse::program(&shown(copy), &text, Dialect::Basic2).with_context(|| shown(copy))
    } else {
        Ok(program)
    }
}

fn host_file(path: &Path, mut data: Vec<u8>, inf: Option<&Inf>, args: &Writing) -> Result<HostFile> {
    let host_name = file_name(path);
    let stated = inf.and_then(|inf| inf.name.as_deref());
    let name = match (args.name, stated.map(Name::parse)) {
        (Some(name), _) | (_, Some(Ok(name))) => name,
        _ => {
            let wanted = stated.map_or(without_extension(&host_name).into(), String::from_utf8_lossy);
            let name = Name::nearest(&wanted.replace('£', "`"));
            if Name::parse(wanted.as_bytes()) != Ok(name) {
                tell(format_args!("{} is stored as {name}", shown(path)));
            }
            name
        }
    };
    // A file of the length in its sidecar is as it was on a disc.
    if !args.raw && inf.is_none_or(|inf| inf.length != Some(data.len() as u32)) {
        if Kind::of(&host_name) == Some(Kind::Listing) {
            data = parse::program(&shown(path), &data, Dialect::Basic2)?;
        } else if name.is(&Name::BOOT) {
            data = boot_script(&data).filter(|_| inf.is_none() || data.contains(&b'\n')).unwrap_or(data);
        } else if inf.is_none()
            && let Some(listing) = unlabelled_listing(&host_name, &data, &name, args)
        {
            tell(format_args!("{} is stored as a BASIC program; --raw would store its text", shown(path)));
            data = parse::warn_of(&shown(path), listing);
        }
    }
    ensure!(data.len() <= LONGEST_FILE, "{} bytes are more than a disc holds", data.len());
    let is_basic = basic::is_tokenised(&data);
    let load = args.load.or(inf.and_then(|inf| inf.load)).unwrap_or(if is_basic { BASIC_LOAD } else { 0 });
    let exec = args.exec.or(inf.and_then(|inf| inf.exec)).unwrap_or(if is_basic { BASIC_EXEC } else { load });
    let locked = args.locked || inf.is_some_and(|inf| inf.locked);
    let named_by_sidecar = args.name.is_none() && stated.is_some_and(|stated| Name::parse(stated).is_ok());
    Ok(HostFile { path: path.to_owned(), file: File { name, locked, load, exec, data }, named_by_sidecar })
}

/// A text file as `*EXEC` needs it, which types the file: in the BBC Micro's characters, with CR for RETURN.
fn boot_script(data: &[u8]) -> Option<Vec<u8>> {
    let text = text::decode(data);
    // Machine code is seldom valid UTF-8, and never has a byte-order mark.
    let is_unicode = str::from_utf8(data).is_ok() || matches!(data, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let has_controls = data.ends_with(b"\0") && !matches!(data, [0xFF, 0xFE, ..])
        || text.contains(|character: char| character.is_control() && !character.is_ascii_whitespace());
    let typed = |line: &str| if line.is_ascii() { line.to_owned() } else { Paste::new(line).text } + "\r";
    (is_unicode && !has_controls).then(|| text.lines().map(typed).collect::<String>().into())
}

/// The program in a `.txt`, or in a file with no extension. Text with no line numbers may be meant for `*EXEC`, so it
/// is a program only if the disc is to start with it.
fn unlabelled_listing(host_name: &str, data: &[u8], name: &Name, args: &Writing) -> Option<Listing> {
    let may_be_text = !host_name.contains('.') || strip_extension(host_name, ".txt").is_some();
    if !may_be_text || args.load.is_some() || basic::is_tokenised(data) || !basic::is_program(data) {
        return None;
    }
    let starts_disc = matches!(args.boot, Some(Start::Program(started)) if started.is(name));
    Listing::read(data, Dialect::Basic2).ok().filter(|listing| listing.is_numbered_text || starts_disc)
}

pub fn without_extension(name: &str) -> &str {
    HOST_EXTENSIONS.iter().find_map(|extension| strip_extension(name, extension)).unwrap_or(name)
}

/// Whether a file is lines of printable ASCII.
pub fn is_text(data: &[u8]) -> bool {
    data.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\t' | b'\n' | b'\r'))
}

fn sidecar_of(path: &Path) -> Option<PathBuf> {
    [SIDECAR, ".INF", ".Inf"].iter().map(|extension| with_suffix(path, extension)).find(|sidecar| sidecar.is_file())
}

/// `GAME.bin` may also go with `GAME.inf`, and `GAME.bas` takes the details of the program that it lists.
fn find_sidecar(path: &Path) -> Option<PathBuf> {
    let bare = path.with_file_name(without_extension(&file_name(path)));
    sidecar_of(path).or_else(|| sidecar_of(&bare).filter(|_| !bare.exists() || original_of(path).is_some()))
}

fn read_sidecar(path: &Path) -> Result<Inf> {
    Inf::parse(&media::read(path)?).with_context(|| shown(path))
}
