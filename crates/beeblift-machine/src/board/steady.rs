//! What the board can promise about a waiting loop, so that passes of it can be left out.

use beeblift_6502::{Core, Cycle, NEVER, Port, PortUse, Steady};

use super::Board;
use super::clock::Clock;
use super::ports::*;
use crate::second_processor::SecondProcessor;

const fn bits(first: Port, last: Port) -> u64 {
    (2 << last) - (1 << first)
}

const VIAS: u64 = bits(SYSTEM_VIA, USER_VIA_END);
const NOTHING_THERE: u64 = 1 << EXPANSION | 1 << SLOW_NOT_FITTED | 1 << NOT_FITTED;
const CONVERTER: u64 = bits(ADC, ADC_END);
const FDC_STATUS: u64 = 1 << FDC | 1 << SLOW_FDC;
const PAGING: u64 = 1 << ROM_SELECT | 1 << RAM_AND_ROM_SELECT | 1 << ACCESS_CONTROL;

/// The 6845's readable registers change only when it is written or strobed.
const READABLE: u64 = VIAS
    | NOTHING_THERE
    | CONVERTER
    | FDC_STATUS
    | bits(CRTC, CRTC_END)
    | bits(ACIA, ACIA_END)
    | bits(VIDEO_ULA, VIDEO_ULA_END)
    | PAGING
    | 1 << TUBE_STATUS;
const WRITABLE: u64 = VIAS | NOTHING_THERE | PAGING;

impl Board {
    pub(super) fn vouch_for(&mut self, core: &Core, ports: PortUse) -> Option<Steady> {
        let (now, PortUse { read, written }) = (core.now(), ports);
        // Catching up past an event that can interrupt would show it too soon.
        if read & !READABLE != 0 || written & !WRITABLE != 0 || now >= self.schedule.deadline {
            return None;
        }
        self.follow_inputs(core, now);
        let mut steady = Steady { until: NEVER, signature: [0, 0, self.lasting_effects, 0] };
        let mut small_parts = [0, 0, u16::from_le_bytes([self.chips.latch.0, self.chips.rom_select]), 0];
        small_parts[3] = self.chips.access_control.into();
        if let Some(processor) = self.second_processor_if_polled(ports) {
            // Both only ever grow.
            steady.signature[2] += processor.status_signature(now)?;
        }

        for (index, first) in [SYSTEM_VIA, USER_VIA].into_iter().enumerate() {
            let (read, written) = ((read >> first) as u16, (written >> first) as u16);
            if read | written == 0 {
                continue;
            }
            let via = if first == SYSTEM_VIA { &mut self.chips.system_via } else { &mut self.chips.user_via };
            steady.until = steady.until.min(via.steady_until(now, read, written)?);
            (steady.signature[index], small_parts[index]) = via.signature();
            if first == SYSTEM_VIA {
                let flags = via.flags_that_matter(read, written);
                steady.until = steady.until.min(self.next_input_flag(flags));
            } else {
                steady.until = steady.until.min(self.chips.printer.next_event());
            }
        }
        if read & !(VIAS | NOTHING_THERE | PAGING | 1 << TUBE_STATUS) != 0 {
            steady.until = steady.until.min(self.others_steady_until(now, read)?);
        }
        steady.signature[3] = small_parts.iter().fold(0, |all, &part| all << 16 | u64::from(part));
        Some(steady)
    }

    /// See [`beeblift_6502::Devices::port_state`].
    #[inline]
    pub(super) fn state_behind(&self, PortUse { read, written }: PortUse) -> Option<[u64; 6]> {
        let chips = &self.chips;
        if (read | written) & !(VIAS | NOTHING_THERE | PAGING) != 0 {
            return None;
        }
        let mut state = [0; 6];
        state[0] = u16::from_le_bytes([chips.rom_select, chips.access_control]).into();
        if (read | written) & VIAS == 0 {
            return Some(state);
        }
        for (index, (first, via)) in
            [(SYSTEM_VIA, &chips.system_via), (USER_VIA, &chips.user_via)].into_iter().enumerate()
        {
            if ((read | written) >> first) as u16 != 0 {
                let (registers, controls) = via.timeless_state((read >> first) as u16)?;
                state[1 + index] = registers;
                state[3] |= u64::from(controls) << (32 * index);
            }
        }
        let requests = [chips.system_via.interrupt(), chips.user_via.interrupt(), chips.serial.acia.interrupt()];
        let lines = chips.clock.as_ref().map_or([false; 4], Clock::lines);
        let bits = requests.into_iter().chain(lines).fold(0, |bits, bit| bits << 1 | u8::from(bit));
        state[0] |= u64::from(u32::from_le_bytes([chips.latch.0, self.clock_output, bits, 0])) << 16;
        [state[4], state[5]] = chips.keyboard.matrix();
        Some(state)
    }

    #[inline]
    pub(super) fn second_processor_if_polled(&mut self, ports: PortUse) -> Option<&mut SecondProcessor> {
        self.second_processor.as_deref_mut().filter(|_| ports.read & 1 << TUBE_STATUS != 0)
    }

    /// These chips are vouched for only while reading them changes nothing, so they need no signature.
    fn others_steady_until(&self, now: Cycle, read: u64) -> Option<Cycle> {
        let (chips, was_read) = (&self.chips, |port: &Port| read >> port & 1 != 0);
        let fdc = if read & FDC_STATUS != 0 { chips.fdc.status_steady_until(now)? } else { NEVER };
        let adc = (ADC..=ADC_END).filter(was_read).map(|port| chips.adc.steady_until(now, port - ADC));
        let acia_is_steady = (ACIA..=ACIA_END).filter(was_read).all(|port| chips.serial.acia.is_steady(port - ACIA));
        Some(adc.fold(fdc.min(chips.serial.next_event()), Cycle::min)).filter(|&until| acia_is_steady && until > now)
    }
}
