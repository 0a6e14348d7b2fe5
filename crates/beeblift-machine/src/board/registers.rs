//! What an access to each port does. Compiled code has a copy for each port, in which every match folds away.

use beeblift_6502::{Core, Cycle, Port};
use beeblift_chips::via6522::{Via, register};

use super::paging::{acccon, romsel};
use super::ports::*;
use super::{Board, beam};
use crate::Model;
use crate::second_processor::SecondProcessor;

/// What a 2 MHz read gives when nothing answers: the high byte of the address is still on the bus.
const FLOATING: u8 = 0xFE;
/// In a stretched cycle, that has time to leak away.
const DISCHARGED: u8 = 0x00;
/// The 1 MHz bus is behind a buffer whose inputs float high.
const PULLED_UP: u8 = 0xFF;

/// The registers through which the printer is strobed.
const USER_ORA: Port = USER_VIA + register::ORA;
const USER_PCR: Port = USER_VIA + register::PCR;

/// Reads a VIA, and says whether that cleared a flag or set something going.
#[inline(always)]
fn read_via(via: &mut Via, now: Cycle, register: u8) -> (u8, bool) {
    use register::*;
    let was_interrupting = via.interrupt();
    let value = via.read(now, register);
    (value, register == SR || matches!(register, ORB | ORA | T1C_L | T2C_L) && was_interrupting)
}

impl Board {
    #[inline(always)]
    pub(super) fn read_port(&mut self, core: &mut Core, now: Cycle, port: Port, address: u16) -> u8 {
        match port {
            SYSTEM_VIA..=SYSTEM_VIA_END => {
                let (value, changed) = read_via(&mut self.chips.system_via, now, port - SYSTEM_VIA);
                if changed {
                    self.system_via_changed(core);
                }
                value
            }
            USER_ORA => self.watch_strobe(core, now, move |via| via.read(now, register::ORA)),
            USER_VIA..=USER_VIA_END => {
                let (value, changed) = read_via(&mut self.chips.user_via, now, port - USER_VIA);
                if changed {
                    self.user_via_changed(core);
                }
                value
            }
            CRTC..=CRTC_END => self.chips.video.read_crtc(now, port - CRTC, beam(core, &mut self.screen)),
            ACIA..=ACIA_END => {
                let value = self.chips.serial.acia.read(port - ACIA);
                if port == ACIA_END {
                    self.drive_irq(core);
                }
                value
            }
            SERIAL_ULA => {
                // It has no read/write pin, so it takes whatever is on the bus.
                self.write_serial_ula(core, now, FLOATING);
                DISCHARGED
            }
            ADC..=ADC_END => {
                let value = self.chips.adc.read(now, port - ADC);
                if port == ADC + 1 {
                    self.inputs_changed(core);
                }
                value
            }
            FDC..=FDC_END | SLOW_FDC..=SLOW_FDC_END => {
                let value = self.chips.fdc.read(now, fdc_register(port));
                self.fdc_changed(core);
                value
            }
            RAM_AND_ROM_SELECT | ACCESS_CONTROL => self.read_paging_latch(port),
            TUBE_STATUS => self.tube().map_or(FLOATING, move |tube| tube.read_status(now, address)),
            TUBE_DATA => self.tube().map_or(FLOATING, move |tube| tube.read_data(now, address)),
            _ => unanswered(port),
        }
    }

    #[inline(always)]
    pub(super) fn write_port(&mut self, core: &mut Core, now: Cycle, port: Port, address: u16, value: u8) {
        match port {
            SYSTEM_VIA..=SYSTEM_VIA_END => self.write_system_via(core, now, port - SYSTEM_VIA, value),
            // A closure that borrowed `port` would keep it from being a constant in every handler.
            USER_ORA => self.watch_strobe(core, now, move |via| via.write(now, register::ORA, value)),
            USER_PCR => self.watch_strobe(core, now, move |via| via.write(now, register::PCR, value)),
            USER_VIA..=USER_VIA_END => {
                self.chips.user_via.write(now, port - USER_VIA, value);
                self.user_via_changed(core);
            }
            CRTC..=CRTC_END => {
                self.video_writes += 1;
                // The 6845 takes its data as the cycle ends. Rasters locked to vsync miss R0 if it is any sooner.
                let now = now + 1;
                if now >= self.chips.video.next_vsync_edge() {
                    self.run_events(core, now);
                    core.schedule(self.schedule.deadline);
                }
                let before = self.vsync_timing();
                self.chips.video.write_crtc(now, port - CRTC, value, beam(core, &mut self.screen));
                if port == CRTC_END && self.vsync_timing() != before {
                    self.inputs_changed(core);
                }
            }
            VIDEO_ULA..=VIDEO_ULA_END => {
                self.video_writes += 1;
                let before = self.vsync_timing();
                self.chips.video.write_ula(now, port - VIDEO_ULA, value, beam(core, &mut self.screen));
                if port == VIDEO_ULA && self.vsync_timing() != before {
                    self.inputs_changed(core);
                }
            }
            ACIA..=ACIA_END => {
                self.chips.serial.write_acia(now, port - ACIA, value);
                self.drive_irq(core);
                self.expect(core, self.chips.serial.next_event());
            }
            SERIAL_ULA => self.write_serial_ula(core, now, value),
            ADC..=ADC_END => {
                self.chips.adc.write(now, port - ADC, value);
                self.inputs_changed(core);
            }
            ROM_SELECT if value & romsel::BANK != self.chips.rom_select => {
                self.chips.rom_select = value & romsel::BANK;
                self.sockets.select(value, &mut core.memory);
            }
            RAM_AND_ROM_SELECT => self.write_ram_and_rom_select(&mut core.memory, value),
            ACCESS_CONTROL => self.write_access_control(core, now, value),
            FDC..=FDC_END | SLOW_FDC..=SLOW_FDC_END => {
                self.chips.fdc.write(now, fdc_register(port), value);
                self.fdc_changed(core);
            }
            DRIVE_CONTROL => {
                self.chips.fdc.write_control(now, self.model, value);
                self.fdc_changed(core);
            }
            TUBE_STATUS | TUBE_DATA => self.tube().into_iter().for_each(move |tube| tube.write(now, address, value)),
            _ => {}
        }
    }

    /// What a read would give, with no side effects. The board must be caught up.
    pub fn peek(&self, core: &Core, address: u16) -> u8 {
        let (now, chips) = (core.now(), &self.chips);
        match self.decoder.decode(address) {
            _ if chips.access_control & acccon::TST != 0 => core.memory.bytes()[usize::from(address)],
            port @ SYSTEM_VIA..=SYSTEM_VIA_END => chips.system_via.peek(now, port - SYSTEM_VIA),
            port @ USER_VIA..=USER_VIA_END => chips.user_via.peek(now, port - USER_VIA),
            port @ CRTC..=CRTC_END => {
                chips.video.clone().read_crtc(now, port - CRTC, beam(core, &mut crate::video::Screen::new()))
            }
            port @ ACIA..=ACIA_END => chips.serial.acia.clone().read(port - ACIA),
            port @ ADC..=ADC_END => chips.adc.clone().read(now, port - ADC),
            port @ (FDC..=FDC_END | SLOW_FDC..=SLOW_FDC_END) => chips.fdc.peek(now, fdc_register(port)),
            port @ (RAM_AND_ROM_SELECT | ACCESS_CONTROL) => self.read_paging_latch(port),
            TUBE_STATUS | TUBE_DATA if chips.access_control & acccon::ITU == 0 => {
                self.second_processor.as_ref().map_or(FLOATING, |processor| processor.peek(address))
            }
            port => unanswered(port),
        }
    }

    #[inline(always)]
    fn read_paging_latch(&self, port: Port) -> u8 {
        match port {
            _ if self.model != Model::Master => FLOATING,
            ACCESS_CONTROL => self.chips.access_control,
            _ => self.chips.rom_select,
        }
    }

    /// The second processor, unless a Master is looking at its empty internal Tube.
    #[inline(always)]
    fn tube(&mut self) -> Option<&mut SecondProcessor> {
        self.second_processor.as_deref_mut().filter(|_| self.chips.access_control & acccon::ITU == 0)
    }

    #[cold]
    fn write_serial_ula(&mut self, core: &mut Core, now: Cycle, value: u8) {
        self.chips.serial.write_ula(now, value);
        self.drive_irq(core);
        self.expect(core, self.chips.serial.next_event());
    }
}

#[inline(always)]
fn fdc_register(port: Port) -> u8 {
    if port < FDC { port - SLOW_FDC } else { port - FDC }
}

#[inline(always)]
fn unanswered(port: Port) -> u8 {
    match port {
        EXPANSION => PULLED_UP,
        FIRST_FAST.. => FLOATING,
        _ => DISCHARGED,
    }
}
