//! What a session needs in order to put a machine in another moment.

use super::Machine;
use crate::session::Button;
use crate::{Config, Cycle, Firmware, Snapshot};

impl Machine {
    pub(crate) fn is_drawing(&self) -> bool {
        self.board.screen.is_drawing()
    }

    pub(crate) fn is_down(&self, button: Button) -> bool {
        match button {
            Button::Key(key) => self.board.chips.keyboard.is_down(key.number()),
            Button::Break => self.board.chips.break_held,
            Button::Fire(joystick) => self.board.is_firing(joystick),
        }
    }

    pub(crate) fn is_serial_held(&self) -> bool {
        self.board.chips.serial.is_held()
    }

    pub(crate) fn last_trap(&self) -> Cycle {
        self.core.last_trap
    }

    pub(crate) fn set_last_trap(&mut self, cycle: Cycle) {
        self.core.last_trap = cycle;
    }

    /// Does something with no picture, sound or printing, and then has them as they were.
    pub(crate) fn quietly(&mut self, action: impl FnOnce(&mut Self)) {
        let (is_drawing, sample_rate) = (self.is_drawing(), self.board.speaker.sample_rate());
        let paper = std::mem::take(&mut self.board.paper);
        self.set_drawing(false);
        self.listen(None);
        self.without_serial_output(action);
        self.board.paper = paper;
        self.set_drawing(is_drawing);
        self.listen(sample_rate);
    }

    /// Takes on the state of a machine that may have other ROMs. Traps, picture and sound stay as they are.
    pub(crate) fn take_on(&mut self, firmware: &Firmware, links: u8, snapshot: &Snapshot) {
        self.quietly(|machine| {
            if machine.config.firmware != *firmware {
                // Compiled code rests on the ROMs, so the engine must be new too.
                let mut new = Self::tuned(
                    Config { firmware: firmware.clone(), ..machine.config.clone() },
                    machine.tuning.clone(),
                );
                for address in (0..=u16::MAX).filter(|&address| machine.core.memory.is_trap(address)) {
                    new.set_trap(address, true);
                }
                std::mem::swap(&mut new.board.screen, &mut machine.board.screen);
                *machine = new;
            }
            machine.config.links = links;
            machine.restore(snapshot);
        });
    }
}
