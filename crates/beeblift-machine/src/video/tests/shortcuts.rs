//! A board that draws late, by whole lines and only what has changed, against one that takes none of those shortcuts.

use beeblift_6502::{Core, Cycle, Devices, Place};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{FIELD, MODE_0, MODE_5, MODE_6, MODE_7, Mode};
use crate::video::Screen;
use crate::{Board, Config, Firmware, Model, Variant};

const CRTC: u16 = 0xFE00;
const ULA: u16 = 0xFE20;
const ACCCON: u16 = 0xFE34;
const ORB: u16 = 0xFE40;
const DDRB: u16 = 0xFE42;
/// The cycles of a store before its write.
const STORE: Cycle = 3;

/// Two boards, driven alike in the processor's place. The second is the reference.
struct Pair {
    boards: [(Box<Core>, Board); 2],
    random: TestRng,
    frames_compared: u64,
    writes: u64,
    /// The writes for which the first board drew nothing.
    unread_writes: u64,
}

impl Pair {
    fn new(seed: u8) -> Self {
        let model = [Model::B, Model::Master, Model::A][usize::from(seed % 3)];
        let boards = [false, true].map(|is_plain| {
            let mut core = Core::new(Variant::Nmos);
            let mut board = Board::new(&mut core, &Config::new(Firmware::open().for_model(model)));
            board.set_drawing(&mut core, true);
            if is_plain {
                let wiring = board.screen.wiring();
                board.screen = Screen::plain();
                board.screen.set_wiring(wiring);
            }
            (core, board)
        });
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let mut pair = Self { boards, random, frames_compared: 0, writes: 0, unread_writes: 0 };
        pair.write(DDRB, 0x0F);
        for shadow in [1, 0] {
            pair.write(ACCCON, shadow);
            let places = pair.boards[0].1.screen.wiring().places();
            let noise: Vec<u8> = places.clone().map(|_| pair.byte()).collect();
            for (core, _) in &mut pair.boards {
                core.memory.load(places.start, &noise);
            }
        }
        pair
    }

    fn below(&mut self, limit: u64) -> u64 {
        self.random.next_u64() % limit
    }

    fn byte(&mut self) -> u8 {
        self.below(256) as u8
    }

    fn wait(&mut self, cycles: Cycle) {
        for (core, _) in &mut self.boards {
            core.spend(cycles);
        }
    }

    fn write(&mut self, address: u16, value: u8) {
        self.wait(STORE);
        for (core, board) in &mut self.boards {
            board.write(core, board.port(address), address, value);
        }
    }

    fn write_crtc(&mut self, register: u8, value: u8) {
        self.write(CRTC, register);
        self.write(CRTC + 1, value);
    }

    fn set_mode(&mut self, (control, wrap, registers): Mode) {
        self.write(ULA, control);
        for entry in 0..16 {
            let colour = self.byte() & 0x0F;
            self.write(ULA + 1, entry << 4 | colour);
        }
        for (register, value) in (0..).zip(registers) {
            self.write_crtc(register, value);
        }
        self.write(ORB, 4 | (wrap & 1) << 3);
        self.write(ORB, 5 | (wrap & 2) << 2);
    }

    /// Changes something, most often only a little, so that the monitor stays locked.
    fn disturb(&mut self, (control, _, registers): Mode) {
        let (value, register) = (self.byte(), self.below(14) as u8);
        match self.below(12) {
            0 => self.write(ULA + 1, value),
            1 => self.write(ULA, control ^ value & 0xEF),
            2 if value < 64 => self.write(ULA, value << 2),
            2 => self.write(ORB, 4 | value & 9),
            3 => self.write(ACCCON, value & 1),
            4 => self.write_crtc(8, value),
            5 => self.write_crtc(12, value),
            6 => {
                self.write_crtc(12, registers[12] + value % 10);
                self.write_crtc(13, value);
            }
            7 => {
                self.write_crtc(10, value & 7);
                self.write_crtc(14, registers[12] + value % 4);
                self.write_crtc(15, value);
            }
            8 => self.write_crtc(register, value),
            9 => self.write_crtc(register, registers[usize::from(register)].wrapping_add(value % 9).wrapping_sub(4)),
            _ => self.write_crtc(register, registers[usize::from(register)]),
        }
    }

    /// A place up to `reach` addresses from the beam, either way.
    fn place_near_beam(&mut self, reach: u64) -> Place {
        let (offset, raster) = (self.below(2 * reach).wrapping_sub(reach) as u16, self.below(8) as usize);
        let board = &self.boards[1].1;
        let address = board.chips.video.crtc().position().address.wrapping_add(offset);
        let places = board.screen.wiring().pieces(board.chips.video.translator, address, 1).next().unwrap();
        places.start + raster % places.len()
    }

    fn store(&mut self, place: Place) {
        let value = self.byte();
        self.wait(STORE);
        let [(core, board), (plain_core, plain)] = &mut self.boards;
        board.before_write_to(core, place);
        plain.before_write(plain_core);
        self.writes += 1;
        self.unread_writes += u64::from(board.chips.video.timing.now() < plain.chips.video.timing.now());
        for (core, _) in &mut self.boards {
            core.memory.load(place, &[value]);
            core.spend(1);
        }
    }

    /// Whether both have the same state and the same newest frame.
    fn agrees(&mut self) -> bool {
        for (core, board) in &mut self.boards {
            board.catch_up(core);
        }
        let [(_, board), (_, plain)] = &self.boards;
        let frames = plain.screen.frames_completed();
        let is_compared = std::mem::replace(&mut self.frames_compared, frames) == frames;
        board.chips == plain.chips
            && board.screen.frames_completed() == frames
            && (is_compared || board.screen.last_frame() == plain.screen.last_frame())
    }
}

#[test]
fn shortcuts_change_no_pixel_under_racing_writes() {
    let (mut frames, mut writes, mut unread_writes) = (0, 0, 0);
    for seed in 0..120 {
        let mut pair = Pair::new(seed);
        let mode = [MODE_0, MODE_5, MODE_6, MODE_7, MODE_7][usize::from(seed % 5)];
        pair.set_mode(mode);
        let [calm, reach, pause] =
            [[10, 100, 1000], [4, 200, 4000], [8, 100, 2000]].map(|of| of[pair.below(3) as usize]);
        for half_field in 1..=12 {
            while pair.boards[0].0.now() < half_field * FIELD / 2 {
                let cycles = pair.below(pause);
                pair.wait(cycles);
                if pair.below(calm * 100 / pause + 2) == 0 {
                    pair.disturb(mode);
                } else {
                    let place = pair.place_near_beam(reach);
                    pair.store(place);
                }
            }
            assert!(pair.agrees(), "seed {seed}, frame {}", pair.frames_compared);
        }
        frames += pair.frames_compared;
        writes += pair.writes;
        unread_writes += pair.unread_writes;
    }
    assert!(frames > 400 && unread_writes > writes / 8, "{frames} frames, {unread_writes} of {writes} writes unread");
}
