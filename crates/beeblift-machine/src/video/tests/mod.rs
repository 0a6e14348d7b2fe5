mod shortcuts;

use beeblift_chips::NEVER;
use beeblift_chips::crtc6845::Crtc6845;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const FIELD: Cycle = 40_000;
const BLACK: [u8; 3] = [0, 0, 0];
const RED: [u8; 3] = [255, 0, 0];
const WHITE: [u8; 3] = [255, 255, 255];
/// The top left of the standard picture.
const LEFT: usize = 64;
const TOP: usize = 32;

/// ULA control, screen wrap, and R0 to R13, with the cursor off.
type Mode = (u8, u8, [u8; 14]);
const MODE_0: Mode = (0x9C, 2, [127, 80, 98, 0x28, 38, 0, 32, 35, 0x01, 7, 0x27, 8, 0x06, 0x00]);
const MODE_5: Mode = (0xC4, 3, [63, 40, 49, 0x24, 38, 0, 32, 35, 0x01, 7, 0x27, 8, 0x0B, 0x00]);
const MODE_6: Mode = (0x88, 1, [63, 40, 49, 0x24, 30, 2, 25, 28, 0x01, 9, 0x27, 9, 0x0C, 0x00]);
const MODE_7: Mode = (0x4B, 0, [63, 40, 51, 0x24, 30, 2, 25, 28, 0x93, 18, 0x32, 19, 0x28, 0x00]);
/// Frames of 140 characters, so that a test sees many.
const TINY: Mode = (0x9C, 0, [9, 6, 7, 0x21, 5, 2, 3, 4, 0x01, 1, 0, 1, 0x06, 0x00]);

struct Rig {
    video: Video,
    screen: Screen,
    ram: Vec<u8>,
    now: Cycle,
}

impl Rig {
    /// Palette entries 0 to 7 are black, and the rest white.
    fn new((control, wrap, registers): Mode) -> Self {
        let mut rig = Self { video: Video::new(), screen: Screen::new(), ram: vec![0; 0x8000], now: 0 };
        rig.ula(0, control);
        (0..16).for_each(|entry| rig.ula(1, entry << 4 | if entry < 8 { 7 } else { 0 }));
        (0..).zip(registers).for_each(|(register, value)| rig.crtc(register, value));
        rig.with(|video, now, beam| video.set_screen_wrap(now, wrap, beam));
        rig
    }

    fn with<T>(&mut self, act: impl FnOnce(&mut Video, Cycle, Beam) -> T) -> T {
        act(&mut self.video, self.now, Beam { ram: &self.ram, screen: &mut self.screen })
    }

    fn ula(&mut self, address_bit: u8, value: u8) {
        self.with(|video, now, beam| video.write_ula(now, address_bit, value, beam));
    }

    fn crtc(&mut self, register: u8, value: u8) {
        self.with(|video, now, beam| video.write_crtc(now, 0, register, beam));
        self.with(|video, now, beam| video.write_crtc(now, 1, value, beam));
    }

    fn run(&mut self, cycles: Cycle) {
        self.now += cycles;
        self.with(Video::catch_up);
    }

    /// Draws in steps of `step` cycles until `count` more frames are complete.
    fn draw(&mut self, count: u64, step: Cycle) -> Frame {
        self.screen.set_drawing(true);
        let wanted = self.screen.frames_completed() + count;
        while self.screen.frames_completed() < wanted {
            self.run(step);
        }
        self.screen.last_frame().unwrap().clone()
    }

    fn fill_with_noise(&mut self) {
        self.ram = (0..0x8000u32).map(|at| (at.wrapping_mul(at).wrapping_mul(0x9E37_79B1) >> 24) as u8).collect();
    }
}

/// The left, top, width and height of what has this colour.
fn extent(frame: &Frame, colour: [u8; 3]) -> [usize; 4] {
    let (mut left, mut top, mut right, mut bottom) = (usize::MAX, usize::MAX, 0, 0);
    for (at, _) in frame.rgba.chunks(4).enumerate().filter(|(_, pixel)| pixel[..3] == colour) {
        let (x, y) = (at % frame.width, at / frame.width);
        (left, top, right, bottom) = (left.min(x), top.min(y), right.max(x), bottom.max(y));
    }
    [left, top, right + 1 - left, bottom + 1 - top]
}

fn pixel(frame: &Frame, x: usize, y: usize) -> &[u8] {
    &frame.rgba[(y * frame.width + x) * 4..][..3]
}

#[test]
fn bitmap_modes_are_centred_and_steady_in_both_fields() {
    for (mode, height) in [(MODE_0, 512), (MODE_5, 512), (MODE_6, 496)] {
        let mut rig = Rig::new(mode);
        rig.ram.fill(0xFF);
        let frame = rig.draw(1, 1000);
        assert_eq!(extent(&frame, WHITE), [LEFT, TOP, 640, height]);
        assert_eq!(rig.draw(1, 1000), frame);
        assert_eq!(pixel(&frame, LEFT, TOP + 16), if height == 512 { WHITE } else { BLACK });
    }
}

#[test]
fn scrolling_wraps_to_the_start_of_the_screen() {
    let mut rig = Rig::new(MODE_5);
    rig.ram[0x5801] = 0x44;
    rig.crtc(13, 1);
    assert_eq!(extent(&rig.draw(2, 1000), WHITE), [LEFT + 39 * 16 + 4, TOP + 31 * 16 + 2, 4, 2]);
}

#[test]
fn the_teletext_cursor_lies_under_its_character() {
    let mut rig = Rig::new(MODE_7);
    rig.ram[0x7C00 + 40..][..2].copy_from_slice(&[0x91, 0xFF]);
    [(10, 18), (14, 0x28), (15, 81)].into_iter().for_each(|(register, value)| rig.crtc(register, value));
    let frame = rig.draw(2, 1000);
    assert_eq!(extent(&frame, RED), [LEFT + 32, TOP + 20, 16, 20]);
    assert_eq!(extent(&frame, WHITE), [LEFT + 32, TOP + 58, 16, 2]);
}

#[test]
fn teletext_is_black_under_bitmap_addressing() {
    let mut rig = Rig::new(MODE_5);
    rig.ram.fill(0xFF);
    rig.ula(0, MODE_7.0);
    assert!(rig.draw(1, 1000).rgba.chunks(4).all(|pixel| pixel[..3] == BLACK));
}

#[test]
fn teletext_takes_control_codes_while_the_ula_shows_a_bitmap() {
    let mut rig = Rig::new(MODE_7);
    rig.ram[0x7C00..][..40].fill(0xFF);
    rig.ram[0x7C00] = 0x91;
    rig.crtc(8, 0x10);
    rig.crtc(9, 9);
    rig.ula(0, MODE_6.0);
    rig.draw(1, 1000);
    rig.run(2 * 312 * 128 + 40 - rig.now);
    rig.ula(0, MODE_7.0);
    assert_eq!(pixel(&rig.draw(1, 1000), LEFT + 400, TOP), RED);
}

#[test]
fn a_palette_write_shows_from_its_own_cycle() {
    for mode in [MODE_0, MODE_5] {
        let [early, late] = [40, 41].map(|cycle| {
            let mut rig = Rig::new(mode);
            rig.ram.fill(0xFF);
            rig.crtc(8, 0);
            rig.draw(1, 1000);
            rig.run(2 * 312 * 128 + 10 * 128 + cycle - rig.now);
            rig.ula(1, 0xF6);
            rig.run(20);
            rig.ula(1, 0xF0);
            extent(&rig.draw(1, 1000), RED)
        });
        assert_eq!((early, late), ([LEFT + 320, TOP + 20, 160, 2], [LEFT + 328, TOP + 20, 160, 2]));
    }
}

#[test]
fn the_first_frame_is_right_whenever_drawing_starts_and_however_it_is_stepped() {
    let teletext_at_2_mhz = (0x9E, 2, [127, 80, 98, 0x28, 30, 2, 25, 28, 0xA0, 9, 0x27, 9, 0x28, 0x00]);
    for mode in [MODE_0, MODE_6, MODE_7, teletext_at_2_mhz] {
        let mut always = Rig::new(mode);
        always.fill_with_noise();
        let expected = always.draw(3, 10_000);
        for (start, step) in [(2 * FIELD, 1), (2 * FIELD + 12_345, 7), (2 * FIELD + 35_701, 1001)] {
            let mut late = Rig::new(mode);
            late.fill_with_noise();
            late.run(start);
            assert_eq!(late.draw(1, step), expected);
        }
    }
}

#[test]
fn the_monitor_locks_again_after_sync_jumps() {
    for position in [10, 40, 70] {
        let mut rig = Rig::new(MODE_0);
        rig.ram.fill(0xFF);
        rig.crtc(2, position);
        rig.draw(2, 1000);
        rig.crtc(2, 98);
        assert_eq!(extent(&rig.draw(2, 1000), WHITE), [LEFT, TOP, 640, 512]);
    }
}

#[test]
fn frames_come_without_sync() {
    let mut rig = Rig::new((0, 0, [0; 14]));
    assert_eq!(rig.video.next_vsync_edge(), NEVER);
    assert_eq!(extent(&rig.draw(1, 1000), BLACK), [0, 0, Frame::WIDTH, Frame::HEIGHT]);
}

#[test]
fn years_pass_in_one_step() {
    let mut rig = Rig::new(MODE_7);
    let mut leaping = Rig::new(MODE_7);
    (0..100).for_each(|_| rig.run(FIELD / 2));
    let to_edge = rig.video.next_vsync_edge() - rig.now;
    rig.run(FIELD << 32);
    leaping.run(rig.now);
    assert_eq!(rig.video.next_vsync_edge() - rig.now, to_edge);
    assert_eq!(rig.video, leaping.video);
}

#[derive(Clone, Copy, Debug)]
enum Action {
    Crtc(u8, u8),
    Ula(u8, u8),
    LightPen,
    /// So many catch-ups, so many cycles apart.
    Run(Cycle, Cycle),
}

fn actions() -> impl Strategy<Value = Vec<Action>> {
    let value = prop_oneof![8 => 0..12u8, 1 => any::<u8>()];
    let action = prop_oneof![
        2 => (0..18u8, value).prop_map(|(register, value)| Action::Crtc(register, value)),
        2 => (12..14u8, any::<u8>()).prop_map(|(register, value)| Action::Crtc(register, value)),
        1 => (0..2u8, any::<u8>()).prop_map(|(address_bit, value)| Action::Ula(address_bit, value)),
        1 => Just(Action::LightPen),
        4 => (1..40u64, 1..150u64).prop_map(|(count, step)| Action::Run(count, step)),
        1 => (1..20_000u64).prop_map(|step| Action::Run(1, step)),
    ];
    prop::collection::vec(action, 1..50)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5050),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// One circuit is caught up only when it must be, one often, and one draws now and then. A bare chip is ticked.
    #[test]
    fn laziness_and_drawing_change_nothing(actions in actions()) {
        let mut rigs = [TINY; 3].map(Rig::new);
        let (mut ticked, mut fast) = (Crtc6845::default(), true);
        for (register, value) in (0..).zip(TINY.2) {
            ticked.select(register);
            ticked.write(value);
        }
        for (number, action) in actions.into_iter().enumerate() {
            rigs[2].screen.set_drawing(number % 8 < 5);
            match action {
                Action::Crtc(register, value) => {
                    rigs.iter_mut().for_each(|rig| rig.crtc(register, value));
                    ticked.select(register);
                    ticked.write(value);
                }
                Action::Ula(address_bit, value) => {
                    rigs.iter_mut().for_each(|rig| rig.ula(address_bit, value));
                    fast = if address_bit == 0 { value & 0x10 != 0 } else { fast };
                }
                Action::LightPen => {
                    rigs.iter_mut().for_each(|rig| rig.with(Video::strobe_light_pen));
                    ticked.strobe_light_pen();
                }
                Action::Run(count, step) => {
                    for _ in 0..count {
                        let (before, from, mut edge) = (ticked.vsync(), rigs[1].now, None);
                        for cycle in (from + 1..=from + step).filter(|cycle| fast || cycle % 2 == 0) {
                            ticked.tick();
                            edge = edge.or((ticked.vsync() != before).then_some(cycle));
                        }
                        for rig in &mut rigs[1..] {
                            prop_assert_eq!(Some(rig.video.next_vsync_edge()).filter(|&at| at <= from + step), edge);
                            rig.run(step);
                            prop_assert_eq!(rig.video.vsync(), ticked.vsync());
                        }
                    }
                    rigs[0].run(count * step);
                }
            }
            prop_assert_eq!(rigs[0].video.timing.crtc(), ticked);
            prop_assert_eq!(&rigs[0].video, &rigs[1].video);
            prop_assert_eq!(&rigs[0].video, &rigs[2].video);
        }
    }
}
