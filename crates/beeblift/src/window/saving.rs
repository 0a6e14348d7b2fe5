//! The states, replays and screenshots that the window saves and loads.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use beeblift_machine::session::Session;
use beeblift_machine::state::Kind;

use super::desk::Desk;
use crate::outputs::encode_png;
use crate::printable::Shown;
use crate::sink::Format;
use crate::slots::{Program, SLOTS};
use crate::writes::kept::make_folder_of;
use crate::writes::replace;
use crate::{states, tell};

impl Desk<'_> {
    fn slot_files(&self) -> [PathBuf; SLOTS] {
        self.program.clone().unwrap_or_else(|| Program::named(&self.source.name())).slot_files(&self.folder)
    }

    /// A slot as the first release named it. It is read while the slot has no file of its own, and is never written.
    fn old_slot_file(&self, slot: usize) -> PathBuf {
        self.folder.join("states").join(format!("{}-{}.state", self.stem(), slot + 1))
    }

    pub(super) fn slot_times(&self) -> [Option<SystemTime>; SLOTS] {
        let (files, time) = (self.slot_files(), |path: &Path| path.metadata().and_then(|file| file.modified()).ok());
        std::array::from_fn(|slot| time(&files[slot]).or_else(|| time(&self.old_slot_file(slot))))
    }

    pub(super) fn save_slot(&self, session: &Session, slot: usize) -> Result<()> {
        write(&self.slot_files()[slot], &session.save_state())?;
        tell(format_args!("saved to slot {}", slot + 1));
        Ok(())
    }

    pub(super) fn load_slot(&mut self, session: &mut Session, slot: usize) -> Result<()> {
        let (own, old) = (&self.slot_files()[slot], &self.old_slot_file(slot));
        ensure!(own.exists() || old.exists(), "slot {} is empty", slot + 1);
        let (path, caveat) = match own.exists() {
            true => (own, ""),
            false => (old, ", which an earlier release shared among all files of this name"),
        };
        self.resume(session, path)?;
        tell(format_args!("loaded slot {}{caveat}", slot + 1));
        Ok(())
    }

    pub(super) fn save_state(&self, session: &Session, path: &Path) -> Result<()> {
        self.save_as(path, "saving a state", Kind::State, &session.save_state())
    }

    /// Writes a file that the user has named.
    fn save_as(&self, path: &Path, action: &'static str, kind: Kind, bytes: &[u8]) -> Result<()> {
        make_folder_of(path)?;
        self.args.sinks(&self.source).open(action, path, Format::Saved(kind))?.write(bytes)?;
        tell(format_args!("saved {}", path.shown()));
        Ok(())
    }

    /// Takes on a state or a replay.
    pub(super) fn resume(&mut self, session: &mut Session, path: &Path) -> Result<()> {
        let saved = states::read(path, None, self.args.setup.folder.rom_dir.as_deref())?;
        self.outputs.writes.flush(session.machine())?;
        self.keep_recording(session)?;
        self.outputs.writes.release_all(session.machine());
        self.battery.leave(session.machine());
        session.resume(&saved);
        if !session.is_replaying() {
            session.release_buttons();
        }
        session.stop_when(self.args.stop.until_from(session.machine().cycles()));
        self.outputs.watch(session.machine_mut());
        self.is_unbound = true;
        self.bind_if_due(session);
        Ok(())
    }

    pub(super) fn save_recording(&self, session: &mut Session, path: &Path) -> Result<()> {
        self.save_as(
            path,
            "saving a recording",
            Kind::Replay,
            &session.recording().context("nothing is being recorded")?,
        )?;
        // That of `--record` goes on, to be written at the end.
        if self.args.outputs.record.is_none() {
            session.stop_recording();
        }
        Ok(())
    }

    /// Saves a recording that is about to be cut short.
    pub(super) fn keep_recording(&self, session: &mut Session) -> Result<()> {
        if session.is_recording() { self.save_recording(session, &self.new_file("replays", "replay")?) } else { Ok(()) }
    }

    pub(super) fn screenshot(&self, session: &Session) -> Result<()> {
        let frame = session.machine().last_frame().cloned().or_else(|| session.screenshot());
        let frame = frame.context("no screenshot: there has been no whole frame yet")?;
        let path = self.new_file("screenshots", "png")?;
        write(&path, &encode_png(&frame)?)?;
        tell(format_args!("saved {}", path.shown()));
        Ok(())
    }

    fn new_file(&self, folder: &str, extension: &str) -> Result<PathBuf> {
        let (folder, stem) = (self.folder.join(folder), self.stem());
        let mut paths = (1..u32::MAX).map(|count| folder.join(format!("{stem}-{count}.{extension}")));
        paths.find(|path| !path.exists()).with_context(|| format!("no name is left in {}", folder.shown()))
    }

    /// What is running, as the start of a file's name.
    fn stem(&self) -> String {
        Path::new(&self.source.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    make_folder_of(path)?;
    replace::create(path, bytes, true)
}
