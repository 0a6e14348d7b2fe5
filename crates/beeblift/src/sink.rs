//! The one way to the files that the user names as outputs.
//!
//! A name is checked before the work begins, so that a bad one does not waste a long run. The file is not touched until
//! there is something to put in it, and then it is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use beeblift_machine::{KnownRom, state};
use beeblift_media::Kind;
use same_file::Handle;
use serde::Serialize;

use crate::printable::{self, Shown};
use crate::writes::replace::{self, Partial};
use crate::{media, tell};

/// Names for descriptors that the shell has opened. Renaming would leave those with the old file.
const DESCRIPTORS: [&str; 4] = ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc"];
const OTHER_PICTURES: [&str; 8] = ["gif", "jpg", "jpeg", "bmp", "webp", "tif", "tiff", "ppm"];
const OTHER_SOUNDS: [&str; 7] = ["mp3", "ogg", "flac", "opus", "m4a", "aac", "aiff"];
/// Enough to tell a state from a replay.
const MAGIC_BYTES: u64 = 16;

/// What an output holds, as far as its name may tell.
#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Png,
    Wav,
    /// This alone may replace a file of its kind, even the one that was loaded.
    Saved(state::Kind),
    Other,
}

/// The files that a command reads, and those that it has been told to write.
#[derive(Default)]
pub struct Sinks {
    inputs: Vec<PathBuf>,
    /// The flag and the real path of each.
    outputs: Vec<(&'static str, PathBuf)>,
}

impl Sinks {
    pub fn sparing<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        Self { inputs: inputs.into_iter().map(Path::to_owned).collect(), outputs: Vec::new() }
    }

    /// Checks that `flag` can write to `path`, and that it would destroy nothing but an earlier output.
    pub fn open(&mut self, flag: &'static str, path: &Path, format: Format) -> Result<Sink> {
        let mut sink = Sink { path: path.to_owned(), place: Place::Stdout, file: None };
        if path != "-" {
            sink.place = self.check(flag, path, format).with_context(|| cannot_write(path))?;
            warn_of_other_format(flag, path, format);
        }
        // The reader of a state's FIFO may come only once the run is over.
        if sink.place == Place::Stream && !matches!(format, Format::Saved(_)) {
            sink.write(&[])?;
        }
        Ok(sink)
    }

    fn check(&mut self, flag: &'static str, path: &Path, format: Format) -> Result<Place> {
        ensure!(!path.is_dir() && !path.to_string_lossy().ends_with(std::path::is_separator), "it is a folder");
        if path.exists() && !path.is_file() {
            return Ok(Place::Stream);
        }
        let folder = path.parent().filter(|&folder| folder != "").unwrap_or(Path::new("."));
        ensure!(folder.is_dir(), "there is no folder {}", folder.shown());
        let real = replace::real_path(path)?;
        let holds = saved_kind(path);
        if holds.map(Format::Saved) != Some(format) {
            self.spare(path)?;
        }
        let by_contents = || match holds {
            Some(kind) => (format != Format::Saved(kind)).then(|| describe(kind)),
            None => is_known_rom(path).then_some("one of Acorn's ROMs"),
        };
        match named_media(path, format).or_else(|| named_media(&real, format)).or_else(by_contents) {
            Some(media) if path.exists() => bail!("{flag} would overwrite {media}"),
            Some(media) => bail!("that is a name for {media}, and not for what {flag} writes"),
            None => {}
        }
        if Handle::stdout().is_ok_and(|stdout| is_file(path, &stdout)) {
            return Ok(Place::Stdout);
        }
        if DESCRIPTORS.iter().any(|folder| path.starts_with(folder)) {
            return Ok(Place::Stream);
        }
        if let Some((other, _)) = self.outputs.iter().find(|(_, other)| *other == real || is_same_file(other, path)) {
            bail!("{other} and {flag} lead to the same file");
        }
        drop(Partial::begin(path)?);
        self.outputs.push((flag, real));
        Ok(Place::File)
    }

    /// Fails if `path` leads to one of the inputs, by whatever name or link.
    pub fn spare(&self, path: &Path) -> Result<()> {
        let Some(file) = handle(path) else { return Ok(()) };
        match self.inputs.iter().find(|input| is_file(input, &file)) {
            Some(input) => bail!("it is also the input {}, which this would overwrite", input.shown()),
            None if Handle::stdin().is_ok_and(|stdin| stdin == file) => bail!("it is also standard input"),
            None => Ok(()),
        }
    }
}

/// Only for an ordinary file, since opening a FIFO waits for its other end.
fn handle(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

fn is_file(path: &Path, file: &Handle) -> bool {
    handle(path).is_some_and(|found| found == *file)
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    handle(other).is_some_and(|other| is_file(one, &other))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

fn describe(kind: state::Kind) -> &'static str {
    if kind == state::Kind::Replay { "a replay" } else { "a saved state" }
}

/// What a name plainly stands for, if that is something to run and is not what the output holds.
fn named_media(path: &Path, format: Format) -> Option<&'static str> {
    let saved = |kind| (format != Format::Saved(kind)).then(|| describe(kind));
    match (Kind::of(&media::file_name(path)), extension(path).as_str()) {
        (Some(Kind::Disc), _) => Some("a disc"),
        (Some(Kind::Tape), _) => Some("a tape"),
        (_, "bas" | "bbc") => Some("a listing"),
        (_, "zip" | "gz" | "tgz") => Some("an archive"),
        (_, "state") => saved(state::Kind::State),
        (_, "replay") => saved(state::Kind::Replay),
        _ => None,
    }
}

/// States and replays open under any name.
fn saved_kind(path: &Path) -> Option<state::Kind> {
    let mut start = Vec::new();
    File::open(path).ok()?.take(MAGIC_BYTES).read_to_end(&mut start).ok()?;
    state::Kind::of(&start)
}

/// These are found by hash, so no flag need name one that the run uses.
fn is_known_rom(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| KnownRom::ALL.iter().any(|rom| rom.size as u64 == file.len()))
        && fs::read(path).is_ok_and(|image| KnownRom::identify(&image).is_some())
}

fn warn_of_other_format(flag: &str, path: &Path, format: Format) {
    let (name, others) = match format {
        Format::Png => ("PNG", &OTHER_PICTURES[..]),
        Format::Wav => ("WAV", &OTHER_SOUNDS[..]),
        Format::Saved(_) | Format::Other => return,
    };
    if others.contains(&extension(path).as_str()) {
        tell(format_args!("{flag} writes only {name}, so {} will be a {name} file despite its name", path.shown()));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Stdout,
    /// A device, a FIFO or an open descriptor, which is written where it is.
    Stream,
    File,
}

/// A file that may be written, or standard output for the name `-`.
#[derive(Clone)]
pub struct Sink {
    path: PathBuf,
    place: Place,
    /// From the first write on.
    file: Option<Arc<File>>,
}

impl Sink {
    pub fn stdout() -> Self {
        Self { path: "-".into(), place: Place::Stdout, file: None }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_stdout(&self) -> bool {
        self.place == Place::Stdout
    }

    /// The first write, even of nothing, takes the place of the old file. Later ones add to it.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.is_stdout() { print(bytes) } else { self.put(bytes).with_context(|| cannot_write(&self.path)) }
    }

    /// Writes a value as one line of JSON.
    pub fn write_json(&mut self, value: &impl Serialize) -> Result<()> {
        self.write((printable::json(&serde_json::to_string(value)?) + "\n").as_bytes())
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        match (&mut self.file, self.place) {
            (_, Place::Stdout) => print(bytes)?,
            (Some(file), _) => file.write_all(bytes)?,
            (None, Place::Stream) => {
                let stream = File::options().write(true).append(self.path.is_file()).open(&self.path)?;
                self.file.insert(Arc::new(stream)).write_all(bytes)?;
            }
            (None, Place::File) => {
                let partial = Partial::begin(&self.path)?;
                partial.file().write_all(bytes)?;
                self.file = Some(Arc::new(partial.commit()?));
            }
        }
        Ok(())
    }

    /// For a writer that seeks: a file to write, and what then puts it in place.
    pub fn stage(&self) -> Result<(File, Option<Partial>)> {
        let stage = || match self.place {
            Place::File => {
                Partial::begin(&self.path).and_then(|partial| Ok((partial.file().try_clone()?, Some(partial))))
            }
            Place::Stdout | Place::Stream => Ok((File::create(&self.path)?, None)),
        };
        stage().with_context(|| cannot_write(&self.path))
    }

    /// For a caller that names the file itself in its errors.
    pub fn into_writer(self) -> impl Write + Send {
        struct Writer(Sink);
        impl Write for Writer {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.0.put(bytes).map(|()| bytes.len()).map_err(io::Error::other)
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }
        Writer(self)
    }
}

/// Writes to standard output. Unlike `print!`, it does not panic when the reader has gone.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()).context("cannot write to standard output")
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.shown())
}

/// Whether a reader has gone away, which ends any program in a pipeline.
pub fn is_broken_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
