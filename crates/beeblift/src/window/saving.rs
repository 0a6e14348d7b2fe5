//! The states, replays and screenshots that the window saves and loads.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use beeblift_machine::session::Session;

use super::desk::Desk;
use crate::outputs::encode_png;
use crate::writes::replace;
use crate::{states, tell};

impl Desk<'_> {
    pub(super) fn slot_file(&self, slot: usize) -> PathBuf {
        self.folder.join("states").join(format!("{}-{}.state", self.stem(), slot + 1))
    }

    pub(super) fn save_slot(&self, session: &Session, slot: usize) -> Result<()> {
        write(&self.slot_file(slot), &session.save_state())?;
        tell(format_args!("saved to slot {}", slot + 1));
        Ok(())
    }

    pub(super) fn load_slot(&mut self, session: &mut Session, slot: usize) -> Result<()> {
        let path = self.slot_file(slot);
        ensure!(path.exists(), "slot {} is empty", slot + 1);
        self.resume(session, &path)?;
        tell(format_args!("loaded slot {}", slot + 1));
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
        save(path, &session.recording().context("nothing is being recorded")?)?;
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
        save(&self.new_file("screenshots", "png")?, &encode_png(&frame)?)
    }

    fn new_file(&self, folder: &str, extension: &str) -> Result<PathBuf> {
        let (folder, stem) = (self.folder.join(folder), self.stem());
        let mut paths = (1..u32::MAX).map(|count| folder.join(format!("{stem}-{count}.{extension}")));
        paths.find(|path| !path.exists()).with_context(|| format!("no name is left in {}", folder.display()))
    }

    /// What is running, as the start of a file's name.
    fn stem(&self) -> String {
        Path::new(&self.source.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// Writes a file, and says where.
pub(super) fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    write(path, bytes)?;
    tell(format_args!("saved {}", path.display()));
    Ok(())
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all).with_context(|| format!("cannot write {}", path.display()))?;
    replace::create(path, bytes, true)
}
