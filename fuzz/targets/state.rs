//! Saved states and replays. The input edits the CBOR of a sample, which is then packed and given a true checksum.

#![no_main]

use std::io::{Read, Write};
use std::ops::Range;
use std::sync::LazyLock;

use beeblift_machine::session::Session;
use beeblift_machine::state::Saved;
use beeblift_machine::{Config, Engine, Machine};
use ciborium_ll::{Decoder, Encoder, Header};
use flate2::Compression;
use sha2::{Digest, Sha256};

const MACHINE_CRATE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../crates/beeblift-machine");
const CHECKSUM_BYTES: usize = 32;
const MAX_EDITS: usize = 12;
/// Of a long list, only so many elements are edited, or they would crowd out the chips.
const EDITED_ELEMENTS: usize = 16;

struct Sample {
    /// The kind and the version.
    header: Vec<u8>,
    cbor: Vec<u8>,
    /// Where each value is.
    values: Vec<Range<usize>>,
}

static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let entries = std::fs::read_dir(format!("{MACHINE_CRATE}/tests/samples")).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().filter_map(|path| Sample::read(&std::fs::read(path).unwrap())).collect()
});

/// The names of all bare variants, many of which are in no sample.
static VARIANTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let schema = std::fs::read_to_string(format!("{MACHINE_CRATE}/src/state/schema/version-1.txt")).unwrap();
    let mut names: Vec<_> =
        schema.lines().filter_map(|line| Some(line.strip_suffix(" = ()")?.rsplit_once("::")?.1.to_owned())).collect();
    names.sort();
    names.dedup();
    names
});

fn header_at(cbor: &[u8], start: usize) -> (Header, usize) {
    let mut decoder = Decoder::from(&cbor[start..]);
    (decoder.pull().unwrap(), start + decoder.offset())
}

fn encode(header: Header) -> Vec<u8> {
    let mut bytes = Vec::new();
    Encoder::from(&mut bytes).push(header).unwrap();
    bytes
}

/// Notes the value at `start` and those inside it, and gives its end.
fn find_values(cbor: &[u8], start: usize, values: &mut Vec<Range<usize>>) -> usize {
    let (header, mut end) = header_at(cbor, start);
    match header {
        Header::Bytes(Some(length)) | Header::Text(Some(length)) => end += length,
        Header::Array(Some(length)) => {
            for index in 0..length {
                let mut unused = Vec::new();
                end = find_values(cbor, end, if index < EDITED_ELEMENTS { values } else { &mut unused });
            }
        }
        Header::Map(Some(length)) => {
            for _ in 0..length {
                let after_key = find_values(cbor, end, &mut Vec::new());
                end = find_values(cbor, after_key, values);
            }
        }
        _ => {}
    }
    values.push(start..end);
    end
}

impl Sample {
    fn read(file: &[u8]) -> Option<Self> {
        beeblift_machine::state::Kind::of(file)?;
        let (header, rest) = file.split_at(file.iter().position(|&byte| byte == b'\n')? + 3);
        let (mut cbor, mut values) = (Vec::new(), Vec::new());
        flate2::read::ZlibDecoder::new(&rest[CHECKSUM_BYTES..]).read_to_end(&mut cbor).unwrap();
        find_values(&cbor, 0, &mut values);
        Some(Self { header: header.to_vec(), cbor, values })
    }

    fn value(&self, choice: u64) -> Range<usize> {
        self.values[choice as usize % self.values.len()].clone()
    }

    /// A part of the CBOR, and what is to take its place.
    fn edit(&self, &[low, high, kind, ref data @ ..]: &[u8; 11]) -> (Range<usize>, Vec<u8>) {
        let (place, number) = (self.value(u16::from_le_bytes([low, high]).into()), u64::from_le_bytes(*data));
        let (old, after_header) = header_at(&self.cbor, place.start);
        let text = |text: &str| [&encode(Header::Text(Some(text.len())))[..], text.as_bytes()].concat();
        let new = match (kind % 16, old) {
            (0, _) => data[..usize::from(kind / 16).min(data.len())].to_vec(),
            (1, _) => return (place.start..after_header, data[..usize::from(kind / 32) + 1].to_vec()),
            (2..=3, _) => {
                let other = &SAMPLES[usize::from(kind / 16) % SAMPLES.len()];
                other.cbor[other.value(number)].to_vec()
            }
            (4..=7, Header::Positive(old)) => encode(Header::Positive(old.wrapping_add_signed((number as i16).into()))),
            (8, Header::Positive(_)) => encode(Header::Positive(u64::MAX >> (number % 64))),
            (_, Header::Positive(_)) => encode(Header::Positive(number >> (56 - kind / 32 * 8))),
            (_, Header::Simple(flag)) => encode(Header::Simple(flag ^ 1)),
            // The start of an image or of memory: headers, catalogues, zero page and the system's variables.
            (_, Header::Bytes(Some(length @ 1..))) => {
                let at = after_header + usize::from(number as u16) % length.min(0x800);
                return (at..at + 1, vec![data[2]]);
            }
            _ => text(&VARIANTS[number as usize % VARIANTS.len()]),
        };
        (place, new)
    }

    fn edited_file(&self, edits: &[[u8; 11]]) -> Vec<u8> {
        let mut edits: Vec<_> = edits.iter().take(MAX_EDITS).map(|edit| self.edit(edit)).collect();
        edits.sort_by_key(|(place, _)| place.start);
        let (mut encoder, mut done) = (flate2::write::ZlibEncoder::new(Vec::new(), Compression::none()), 0);
        for (place, new) in edits {
            if let Some(unchanged) = self.cbor.get(done..place.start) {
                encoder.write_all(unchanged).and_then(|()| encoder.write_all(&new)).unwrap();
                done = place.end;
            }
        }
        let packed = encoder.write_all(&self.cbor[done..]).and_then(|()| encoder.finish()).unwrap();
        [&self.header[..], &Sha256::digest(&packed), &packed].concat()
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let &[sample, options, ref edits @ ..] = bytes else { return };
    let file = SAMPLES[usize::from(sample) % SAMPLES.len()].edited_file(edits.as_chunks().0);
    let saved = match Saved::read(&file, |_| None) {
        Ok(saved) => saved,
        Err(error) => return assert!(!error.to_string().contains(char::is_control)),
    };
    let config = Config { engine: Engine::Interpreter, ..Config::new(saved.firmware().clone()) };
    let mut session = Session::new(Machine::new(config));
    session.resume(&saved);
    session.machine_mut().set_drawing(options % 4 == 0);
    session.machine_mut().listen(Some(48_000));
    // A listing that does not fit is an error, and no fault. Only a few runs are long, since they cost the most.
    let _ = session.run_until(session.machine().cycles() + if options >= 250 { 450_000 } else { 5_000 });
    session.machine_mut().take_samples();
});
