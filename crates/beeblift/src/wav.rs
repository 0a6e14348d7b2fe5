//! The file of `--wav`. Its length is written last, so it takes the old file's place only when it is finished.

use std::fs::File;
use std::io::BufWriter;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};

use crate::printable::Shown;
use crate::sink::{Sink, cannot_write};
use crate::writes::replace::Partial;

pub const WAV_FORMAT: WavSpec =
    WavSpec { channels: 1, sample_rate: 48_000, bits_per_sample: 16, sample_format: SampleFormat::Int };
/// The format counts bytes in 32 bits.
const MAX_SAMPLES: usize = (u32::MAX as usize - 1024) / 2;

pub struct Wav {
    path: PathBuf,
    writer: WavWriter<BufWriter<File>>,
    partial: Option<Partial>,
    /// How many more samples the file can hold.
    room: usize,
    has_overflowed: bool,
}

impl Wav {
    pub fn open(sink: &Sink) -> Result<Self> {
        let path = sink.path().to_owned();
        ensure!(path != *"-", "--wav needs a file, since the length is written last");
        let (file, partial) = sink.stage()?;
        let writer = WavWriter::new(BufWriter::new(file), WAV_FORMAT).with_context(|| cannot_write(&path))?;
        Ok(Self { path, writer, partial, room: MAX_SAMPLES, has_overflowed: false })
    }

    /// Adds as many of the samples as there is room for.
    pub fn append(&mut self, samples: &[f32]) -> Result<()> {
        self.has_overflowed |= samples.len() > self.room;
        let samples = &samples[..samples.len().min(self.room)];
        self.room -= samples.len();
        let mut block = self.writer.get_i16_writer(samples.len() as u32);
        for sample in samples {
            block.write_sample((sample * f32::from(i16::MAX)).round() as i16);
        }
        block.flush().with_context(|| cannot_write(&self.path))
    }

    pub fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    /// A file that has overflowed is put in place with what it holds, and is an error too.
    pub fn finish(self) -> Result<()> {
        let seconds = self.writer.duration() / WAV_FORMAT.sample_rate;
        self.writer.finalize().with_context(|| cannot_write(&self.path))?;
        self.partial.map(Partial::commit).transpose().with_context(|| cannot_write(&self.path))?;
        ensure!(
            !self.has_overflowed,
            "{} holds only the first {seconds} s of sound, since a WAV file cannot pass 4 GiB",
            self.path.shown()
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sink::{Format, Sinks};

    #[test]
    fn a_full_file_is_whole_and_holds_the_start_of_the_sound() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sound.wav");
        let mut wav = Wav::open(&Sinks::default().open("--wav", &path, Format::Wav).unwrap()).unwrap();
        wav.room = 3;
        wav.append(&[0.0, 1.0]).unwrap();
        assert!(!wav.has_overflowed() && !path.exists());
        wav.append(&[-1.0, 0.5]).unwrap();
        assert!(wav.finish().unwrap_err().to_string().contains("cannot pass 4 GiB"));
        let samples: Vec<i16> = hound::WavReader::open(&path).unwrap().samples().map(Result::unwrap).collect();
        assert_eq!(samples, [0, 32767, -32767]);
    }
}
