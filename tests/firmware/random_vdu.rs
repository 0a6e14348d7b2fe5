//! Random sequences of VDU codes must leave the same screen, variables and video registers on both firmwares.
//!
//! A [`Suite`] is a list of weighted generators and of the variables to compare. To cover more codes, make another.

use std::env;
use std::ops::{Range, RangeInclusive};

use beeblift_machine::{Config, Snapshot};

use crate::harness::{Beeb, OSRDCH, axy};
use crate::images::{ACORN, Images, OPEN};
use crate::model_a::model_a;

const STEPS: usize = 60;
const STATUS: u16 = 0xD0;

/// SplitMix64, so that a seed gives the same case everywhere.
#[derive(Default)]
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % u64::from(limit)) as u32
    }

    pub fn within(&mut self, range: RangeInclusive<u8>) -> u8 {
        range.start() + self.below(range.len() as u32) as u8
    }

    pub fn byte(&mut self) -> u8 {
        self.within(0..=255)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    /// The given bytes, followed by `count` random ones.
    pub fn after(&mut self, start: &[u8], count: usize) -> Vec<u8> {
        start.iter().copied().chain((0..count).map(|_| self.byte())).collect()
    }
}

#[derive(Clone, Debug)]
pub enum Step {
    Vdu(Vec<u8>),
    /// X and Y are compared afterwards.
    Osbyte(u8, u8),
    /// The block is compared afterwards.
    Osword(u8, Vec<u8>),
    Poke(u16, Vec<u8>),
    /// A cursor key or COPY, by its code in the keyboard buffer. What OSRDCH gives is compared.
    Edit(u8),
}

/// A weight, and a way to make a step. The machine is there to be asked about its mode and windows.
pub type Generator = (u32, fn(&mut Random, &Beeb) -> Step);

pub struct Suite {
    /// Changes the machine before it is switched on.
    pub fit: fn(&mut Config),
    /// The modes that a case may start in.
    pub modes: &'static [u8],
    pub generators: Vec<Generator>,
    /// Compared after every step, with the screen.
    pub variables: Vec<RangeInclusive<u16>>,
    pub cases: u64,
    /// Of those cases' results, recorded while the two firmwares agreed. It stands in for Acorn's when that is absent.
    pub digest: u64,
}

pub const TEXT_VARIABLES: &[RangeInclusive<u16>] = &[
    0x00D0..=0x00D0,
    0x00D2..=0x00D3,
    0x00D8..=0x00D9,
    0x00E0..=0x00E1,
    0x0249..=0x0249,
    0x0269..=0x026A,
    0x0308..=0x030B,
    0x0318..=0x0319,
    0x034A..=0x0358,
    0x035F..=0x037E,
];

/// Characters, cursor movement, colours and windows.
pub const TEXT: &[Generator] = &[
    (20, |random, _| Step::Vdu((0..random.within(1..=30)).map(|_| random.within(32..=255)).collect())),
    (20, |random, _| Step::Vdu(vec![random.pick(&[8, 9, 10, 11, 127]); random.pick(&[1, 1, 2, 5, 34])])),
    (8, |random, _| Step::Vdu(vec![random.pick(&[0, 12, 13, 13, 20, 26, 27, 30])])),
    (6, |random, _| Step::Vdu(random.after(&[17], 1))),
    (3, |random, _| Step::Vdu(random.after(&[19], 5))),
    (1, |random, beeb| reshape(beeb, &[22, random.byte()])),
    (8, |random, beeb| Step::Vdu(vec![31, column(random, beeb), row(random, beeb)])),
    (5, |random, beeb| {
        let (mut columns, mut rows) = ([(); 2].map(|()| column(random, beeb)), [(); 2].map(|()| row(random, beeb)));
        if random.below(8) != 0 {
            columns.sort_unstable();
            rows.sort_unstable();
        }
        // OS 1.20 takes some left edges above 127, and then writes outside the screen.
        reshape(beeb, &[28, columns[0] & 127, rows[1], columns[1], rows[0]])
    }),
    (2, |random, _| {
        let character = random.within(32..=255);
        Step::Vdu(random.after(&[23, character], 8))
    }),
];

const SWITCHES: Generator = (3, |random, _| Step::Vdu(vec![random.pick(&[4, 6, 14, 14, 15])]));

/// Its place in [`TEXT`].
const MODE_CHANGE: usize = 5;

/// The remaining codes, and the calls that read the VDU driver's state.
const CALLS: &[Generator] = &[
    (1, |random, _| Step::Vdu([vec![21], random.after(&[17], 1), vec![10, 65, 12, 6]].concat())),
    (1, |random, _| Step::Vdu(vec![1, random.byte()])),
    (2, |random, _| Step::Vdu(vec![23, 1, random.within(0..=2), 0, 0, 0, 0, 0, 0, 0])),
    (2, |random, _| Step::Vdu(vec![23, 0, random.pick(&[2, 7, 8, 10, 11]), random.byte(), 0, 0, 0, 0, 0, 0])),
    (1, |random, _| Step::Poke(0x0290, vec![random.within(0..=4).wrapping_sub(2), random.within(0..=1)])),
    (6, |random, _| Step::Osbyte(random.pick(&[132, 134, 135, 135]), 0)),
    (1, |random, _| Step::Osbyte(133, random.byte())),
    (2, |random, _| Step::Osword(10, vec![random.within(32..=255), 0, 0, 0, 0, 0, 0, 0, 0])),
    (2, |random, _| Step::Osword(random.pick(&[11, 12]), random.after(&[], 5))),
];

/// Ends any editing first: OS 1.20 scrolls an input cursor that is outside the window off the screen.
fn reshape(beeb: &Beeb, codes: &[u8]) -> Step {
    let is_editing = beeb.peek(STATUS) & 0x40 != 0;
    Step::Vdu(is_editing.then_some(13).iter().chain(codes).copied().collect())
}

/// Mostly on the screen, and often at its edge.
fn coordinate(random: &mut Random, last: u8) -> u8 {
    let (inside, any) = (random.within(0..=last), random.byte());
    random.pick(&[0, last, last, last + 1, any, inside / 2, inside / 2, inside, inside, inside, inside, inside])
}

fn mode(beeb: &Beeb) -> usize {
    beeb.peek(0x0355).into()
}

fn column(random: &mut Random, beeb: &Beeb) -> u8 {
    coordinate(random, [79, 39, 19, 79, 39, 19, 39, 39][mode(beeb)])
}

fn row(random: &mut Random, beeb: &Beeb) -> u8 {
    coordinate(random, [31, 31, 31, 24, 31, 31, 24, 24][mode(beeb)])
}

/// A machine with every character redefined, so that the fonts do not matter, and SHIFT held to turn the pages.
fn prepare(images: &Images, fit: fn(&mut Config)) -> (Beeb, Snapshot) {
    let mut beeb = Beeb::new(images, fit);
    beeb.osbyte(20, 6, 0);
    let mut random = Random(0);
    for character in 32..=255 {
        beeb.vdu(&if character == 32 {
            vec![23, 32, 0, 0, 0, 0, 0, 0, 0, 0]
        } else {
            random.after(&[23, character], 8)
        });
    }
    beeb.key("SHIFT", true);
    beeb.vdu(&[22, 2]);
    let start = beeb.machine().snapshot();
    (beeb, start)
}

/// The part of RAM that the largest screen takes.
fn screen_memory(ram: &[u8]) -> Range<usize> {
    if ram.len() == 0x4000 { 0x1800..0x4000 } else { 0x3000..0x8000 }
}

/// Gives the step's results.
fn perform(beeb: &mut Beeb, step: &Step) -> Vec<u8> {
    match step {
        Step::Vdu(bytes) => beeb.vdu(bytes),
        Step::Poke(address, bytes) => beeb.write(*address, bytes),
        Step::Osword(call, block) => return beeb.osword(*call, block),
        Step::Osbyte(call, x) => {
            let registers = beeb.osbyte(*call, *x, 0);
            return vec![registers.x, registers.y];
        }
        Step::Edit(key) => {
            beeb.osbyte(138, 0, *key);
            beeb.osbyte(138, 0, b'.');
            let read = beeb.call(OSRDCH, axy(0, 0, 0)).unwrap().a;
            beeb.osbyte(21, 0, 0);
            return vec![read];
        }
    }
    Vec::new()
}

/// The 6845's registers, the ULA's palette and control register but for its flash bit, and the screen size latches.
pub fn video_registers(beeb: &mut Beeb) -> Vec<u8> {
    let state = serde_json::to_value(beeb.machine().snapshot()).unwrap();
    let (chips, byte) = (&state["chips"], |value: &serde_json::Value| value.as_u64().unwrap() as u8);
    let (crtc, ula) = (&chips["video"]["timing"]["crtc"], &chips["video"]["ula"]);
    let lists = [&crtc["registers"], &ula["palette"]].map(|list| list.as_array().unwrap());
    lists.into_iter().flatten().map(byte).chain([byte(&ula["control"]) & !1, byte(&chips["latch"]) & 0x30]).collect()
}

impl Suite {
    /// Runs the cases, or as many as `PROPTEST_CASES` says.
    pub fn run(&self) {
        let mut machines: Vec<_> =
            [&*OPEN].into_iter().chain(&*ACORN).map(|images| prepare(images, self.fit)).collect();
        let cases = env::var("PROPTEST_CASES").map_or(self.cases, |cases| cases.parse().unwrap());
        let mut digest = 0;
        for seed in 0..cases.max(self.cases) {
            machines.iter_mut().for_each(|(beeb, start)| beeb.machine().restore(start));
            let results = self.run_case(seed, machines.iter_mut().map(|(beeb, _)| beeb).collect());
            if seed < self.cases {
                digest = results
                    .iter()
                    .fold(digest, |sum: u64, &byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3));
            }
        }
        assert_eq!(digest, self.digest, "the digest is {digest:#018X}");
    }

    fn generate(&self, random: &mut Random, beeb: &Beeb) -> Step {
        let mut choice = random.below(self.generators.iter().map(|(weight, _)| weight).sum());
        for &(weight, generator) in &self.generators {
            if choice < weight {
                return generator(random, beeb);
            }
            choice -= weight;
        }
        unreachable!("the choice is below the sum of the weights")
    }

    /// Gives all that was compared on the first machine, which is ours.
    fn run_case(&self, seed: u64, mut machines: Vec<&mut Beeb>) -> Vec<u8> {
        let mut random = Random(seed);
        let mut steps = vec![Step::Vdu(vec![22, self.modes[seed as usize % self.modes.len()]])];
        let mut record = Vec::new();
        loop {
            let step = steps.last().unwrap();
            let results: Vec<_> = machines.iter_mut().map(|beeb| perform(beeb, step)).collect();
            if let [ours, acorn] = &mut machines[..] {
                let (ours, acorn) = (ours.session.machine().ram(), acorn.session.machine().ram());
                let addresses = self.variables.iter().cloned().flatten().map(usize::from).chain(screen_memory(ours));
                let differences: Vec<_> = addresses
                    .filter(|&at| ours[at] != acorn[at])
                    .map(|at| format!("&{at:X} is &{:02X}, not &{:02X}", ours[at], acorn[at]))
                    .take(12)
                    .collect();
                assert!(differences.is_empty(), "seed {seed}: {steps:?}\n{differences:?}");
                assert_eq!(results[0], results[1], "seed {seed}: {steps:?}");
            }
            record.extend(&results[0]);
            record.extend(self.variables.iter().cloned().flatten().map(|address| machines[0].peek(address)));
            if steps.len() == STEPS {
                break;
            }
            steps.push(self.generate(&mut random, machines[0]));
        }
        let registers: Vec<_> = machines.iter_mut().map(|beeb| video_registers(beeb)).collect();
        assert_eq!(registers[0], registers[registers.len() - 1], "video registers, seed {seed}: {steps:?}");
        let ram = machines[0].session.machine().ram();
        [&record[..], &registers[0][..], &ram[screen_memory(ram)]].concat()
    }
}

fn text_suite(extra: &[Generator], digest: u64) -> Suite {
    let (generators, variables) = ([TEXT, &[SWITCHES], extra].concat(), TEXT_VARIABLES.to_vec());
    Suite { fit: |_| (), modes: &[0, 1, 2, 3, 4, 5, 6, 7], generators, variables, cases: 16, digest }
}

#[test]
fn text_codes_and_calls() {
    text_suite(CALLS, 0x0EE4_6C9E_B345_BBC5).run();
}

#[test]
fn text_codes_and_calls_on_a_model_a() {
    Suite { fit: model_a, ..text_suite(CALLS, 0x20D4_2AA9_0A28_B4E2) }.run();
}

#[test]
fn text_while_the_cursor_keys_edit() {
    let keys: &[Generator] = &[
        (50, |random, _| Step::Edit(random.within(0x8B..=0x8F))),
        (5, |random, _| Step::Osbyte(random.pick(&[134, 135]), 0)),
    ];
    text_suite(keys, 0xCF37_FBDD_A458_75DF).run();
}

/// Games make screens of their own shapes by changing the variables.
#[test]
fn text_after_the_variables_are_poked() {
    let pokes: &[Generator] = &[
        (2, |_, beeb| {
            // A window at the top left may be scrolled by the hardware.
            let window = if beeb.peek(0x0308) | beeb.peek(0x030B) == 0 { 8 } else { 0 };
            Step::Poke(STATUS, vec![(beeb.peek(STATUS) ^ 2) & !window])
        }),
        (2, |random, beeb| Step::Poke(0x0318, vec![random.within(beeb.peek(0x0308)..=beeb.peek(0x030A))])),
        (2, |random, beeb| Step::Poke(0x0319, vec![random.within(beeb.peek(0x030B)..=beeb.peek(0x0309))])),
        (2, |random, beeb| {
            // A window's scroll would need its width in bytes poked to match.
            let lowest = beeb.peek(if beeb.peek(STATUS) & 8 == 0 { 0x0308 } else { 0x030A });
            Step::Poke(0x030A, vec![random.within(lowest..=beeb.peek(0x030A))])
        }),
        (2, |random, beeb| Step::Poke(0x0309, vec![random.within(beeb.peek(0x030B)..=beeb.peek(0x0309))])),
        (2, |random, beeb| Step::Poke(0x0350, vec![0, random.within(beeb.peek(0x034E)..=0x7F)])),
        (1, |random, _| Step::Poke(0x00D2, random.after(&[], 2))),
        (1, |random, _| Step::Poke(0x0358, random.after(&[], 1))),
    ];
    text_suite(pokes, 0xEC87_AAD4_FD5F_F750).run();
}

/// Games also move the screen, and change its rows, its characters' size and its colours.
#[test]
fn text_on_screens_of_other_shapes() {
    let shapes: &[Generator] = &[
        (2, |random, beeb| {
            let (page, mut variables) = (random.within(0x30..=beeb.peek(0x034E)), beeb.read(0x034E, 7));
            [variables[0], variables[2], variables[3], variables[6]] = [page, 0, page, 0x80 - page];
            Step::Poke(0x034E, variables)
        }),
        (1, |_, beeb| {
            let mut variables = beeb.read(0x034C, 4);
            if variables[3] > 8 {
                [variables[0], variables[1]] = (beeb.word(0x034C) / 2).to_le_bytes();
                variables[3] /= 2;
            }
            Step::Poke(0x034C, variables)
        }),
        (1, |random, _| Step::Poke(0x0352, vec![0, random.within(1..=2)])),
        (1, |random, _| Step::Poke(0x0356, vec![random.within(2..=3)])),
        (1, |random, _| Step::Poke(0x0360, vec![random.pick(&[1, 3, 15])])),
        (1, |_, _| Step::Poke(0x00E0, vec![0x77])),
    ];
    let mut suite = text_suite(shapes, 0x22BB_BE25_FD32_D83F);
    suite.modes = &[0, 1, 2, 3, 4, 5, 6];
    suite.generators.remove(MODE_CHANGE);
    suite.run();
}
