//! What hangs on the system VIA. Port A is the slow data bus, shared by the keyboard, the sound chip and a
//! Master's clock. Port B writes the addressable latch, which says who is using it.

use std::fmt;

use beeblift_6502::{Core, Cycle};
use beeblift_chips::via6522::register;
use serde::{Deserialize, Serialize};

use super::clock::Lines;
use super::{Board, beam};

/// The keyboard answers on this line of the slow data bus.
const KEY_DOWN: u8 = 0x80;
/// The lines of port B that the two fire buttons pull low.
const FIRE_BUTTONS: [u8; 2] = [0x10, 0x20];
/// The lines of port B that lead to a Master's clock.
const CLOCK_ENABLE: u8 = 0x40;
const CLOCK_ADDRESS_STROBE: u8 = 0x80;

/// The addressable latch, IC32.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Latch(pub(super) u8);

impl Latch {
    pub(super) const NOT_SOUND_WRITE: u8 = 0x01;
    const CLOCK_READ: u8 = 0x02;
    const CLOCK_DATA_STROBE: u8 = 0x04;
    const AUTOSCAN: u8 = 0x08;
    const SCREEN_WRAP: u8 = 0x30;
    const NOT_CAPS_LOCK: u8 = 0x40;
    const NOT_SHIFT_LOCK: u8 = 0x80;

    /// The real one starts in no particular state. This one is silent and dark.
    pub(super) const POWER_ON: Self = Self(Self::NOT_SOUND_WRITE | Self::NOT_CAPS_LOCK | Self::NOT_SHIFT_LOCK);

    /// PB0 to PB2 choose a bit and PB3 is its new value. Returns the bit if it changed.
    #[inline(always)]
    fn write(&mut self, port_b: u8) -> u8 {
        let changed = ((port_b >> 3 ^ self.0 >> (port_b & 7)) & 1) << (port_b & 7);
        self.0 ^= changed;
        changed
    }

    #[inline(always)]
    fn writes_sound(self) -> bool {
        self.0 & Self::NOT_SOUND_WRITE == 0
    }

    /// C0 in bit 0 and C1 in bit 1.
    pub(super) fn screen_wrap(self) -> u8 {
        (self.0 & Self::SCREEN_WRAP) >> 4
    }

    pub fn caps_lock_lamp(self) -> bool {
        self.0 & Self::NOT_CAPS_LOCK == 0
    }

    pub fn shift_lock_lamp(self) -> bool {
        self.0 & Self::NOT_SHIFT_LOCK == 0
    }
}

impl fmt::Display for Latch {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let state = |is_on| if is_on { "on" } else { "off" };
        let [sound, scan, caps, shift] =
            [self.writes_sound(), self.0 & Self::AUTOSCAN != 0, self.caps_lock_lamp(), self.shift_lock_lamp()]
                .map(state);
        write!(formatter, "{:02X}: sound write {sound}, keyboard scan {scan}, ", self.0)?;
        write!(formatter, "screen wrap {}, CAPS LOCK {caps}, SHIFT LOCK {shift}", self.screen_wrap())
    }
}

impl Board {
    #[inline(always)]
    pub(super) fn write_system_via(&mut self, core: &mut Core, now: Cycle, register: u8, value: u8) {
        use register::*;
        match register {
            ORB | DDRB | ORA | ORA_NO_HANDSHAKE | DDRA => {
                let flags = self.chips.system_via.flags();
                self.chips.system_via.write(now, register, value);
                if matches!(register, ORB | DDRB) {
                    self.write_latch(core, now);
                } else {
                    self.slow_bus_changed(now);
                }
                if register == ORB && self.chips.system_via.cb2_pulses() {
                    self.strobe_light_pen(core, now);
                }
                if (flags ^ self.chips.system_via.flags()) & self.chips.system_via.enabled() != 0 {
                    self.system_via_changed(core);
                }
            }
            PCR => self.write_system_pcr(core, now, value),
            _ => {
                self.chips.system_via.write(now, register, value);
                self.system_via_changed(core);
            }
        }
    }

    /// Presses or releases the fire button of joystick 0 or 1.
    pub(crate) fn set_fire(&mut self, now: Cycle, joystick: u8, down: bool) {
        let (via, line) = (&mut self.chips.system_via, FIRE_BUTTONS[usize::from(joystick & 1)]);
        via.set_port_b(now, if down { via.port_b_input() & !line } else { via.port_b_input() | line });
    }

    pub(crate) fn is_firing(&self, joystick: u8) -> bool {
        self.chips.system_via.port_b_input() & FIRE_BUTTONS[usize::from(joystick & 1)] == 0
    }

    /// Shows the system VIA the keyboard's two outputs.
    #[inline(always)]
    pub(super) fn scan_keyboard(&mut self) {
        let (via, keyboard) = (&mut self.chips.system_via, &self.chips.keyboard);
        if self.chips.latch.0 & Latch::AUTOSCAN == 0 {
            let bus = via.port_a();
            via.set_port_a(self.clock_output & if keyboard.is_down(bus) { 0xFF } else { !KEY_DOWN });
            via.set_ca2(keyboard.column_interrupts(bus));
        } else {
            // A counter passes each column every 16 µs, too soon for a handler to see CA2's flag stay clear.
            via.set_port_a(self.clock_output);
            if keyboard.interrupts() { via.pulse_ca2() } else { via.set_ca2(false) }
        }
    }

    #[inline(always)]
    fn slow_bus_changed(&mut self, now: Cycle) {
        if self.chips.latch.0 & Latch::AUTOSCAN == 0 {
            self.scan_keyboard();
        }
        if self.chips.latch.writes_sound() {
            self.drive_sound(now);
        }
    }

    #[inline(always)]
    fn write_latch(&mut self, core: &Core, now: Cycle) {
        let changed = self.chips.latch.write(self.chips.system_via.port_b());
        if changed == Latch::AUTOSCAN {
            self.scan_keyboard();
        } else if changed == Latch::NOT_SOUND_WRITE {
            self.drive_sound(now);
        } else if changed & Latch::SCREEN_WRAP != 0 {
            self.set_screen_wrap(core, now);
        }
        if self.chips.clock.is_some() {
            self.drive_clock(now);
        }
    }

    #[inline(never)]
    fn drive_clock(&mut self, now: Cycle) {
        let (via, Latch(latch)) = (&self.chips.system_via, self.chips.latch);
        let lines = Lines {
            enable: via.port_b() & CLOCK_ENABLE != 0,
            address_strobe: via.port_b() & CLOCK_ADDRESS_STROBE != 0,
            data_strobe: latch & Latch::CLOCK_DATA_STROBE != 0,
            read: latch & Latch::CLOCK_READ != 0,
        };
        if let Some(clock) = &mut self.chips.clock
            && clock.drive(now, lines, via.port_a())
        {
            self.clock_output = clock.output();
            self.lasting_effects += 1;
            self.scan_keyboard();
        }
    }

    #[inline(never)]
    fn drive_sound(&mut self, now: Cycle) {
        let chips = &mut self.chips;
        chips.sound.set_bus(now, chips.system_via.port_a(), chips.latch.writes_sound(), &mut self.speaker);
        self.sound_writes += 1;
        self.lasting_effects += 1;
    }

    #[cold]
    fn set_screen_wrap(&mut self, core: &Core, now: Cycle) {
        self.chips.video.set_screen_wrap(now, self.chips.latch.screen_wrap(), beam(core, &mut self.screen));
        self.lasting_effects += 1;
    }

    /// CB2 shares a wire with the light pen, so as an output it can strobe the 6845. Pharaoh's Curse does that.
    #[cold]
    fn write_system_pcr(&mut self, core: &mut Core, now: Cycle, value: u8) {
        let was_high = self.chips.system_via.cb2(now);
        self.chips.system_via.write(now, register::PCR, value);
        if !was_high && self.chips.system_via.cb2(now) {
            self.strobe_light_pen(core, now);
        }
        self.system_via_changed(core);
    }

    #[cold]
    fn strobe_light_pen(&mut self, core: &Core, now: Cycle) {
        self.chips.video.strobe_light_pen(now, beam(core, &mut self.screen));
    }
}
