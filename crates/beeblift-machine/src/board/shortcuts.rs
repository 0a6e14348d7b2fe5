//! The commonest accesses that only take time, for compiled code to do without a call.

use beeblift_6502::Term::{Constant, Field, Written};
use beeblift_6502::{Port, Shortcut};
use beeblift_chips::via6522::{Fields, flag, register};

use super::ports::{ROM_SELECT, SYSTEM_VIA, SYSTEM_VIA_END, USER_VIA, USER_VIA_END};
use super::{Board, Latch};

impl Board {
    pub(super) fn shortcut_for(&self, port: Port, write: bool) -> Option<Shortcut<'_>> {
        let mut shortcut = match (port, write) {
            (SYSTEM_VIA..=SYSTEM_VIA_END, false) => read_via(self.chips.system_via.fields(), port - SYSTEM_VIA)?,
            (USER_VIA..=USER_VIA_END, false) => read_via(self.chips.user_via.fields(), port - USER_VIA)?,
            (SYSTEM_VIA..=SYSTEM_VIA_END, true) if port - SYSTEM_VIA == register::DDRA => {
                // Each look at the keyboard sets this again. The sound chip would take the bus even so.
                let writes_sound = !Field(&self.chips.latch.0) & Constant(Latch::NOT_SOUND_WRITE);
                unless(Written ^ Field(self.chips.system_via.fields().ddra) | writes_sound)
            }
            (ROM_SELECT, true) => unless(Written ^ Field(&self.chips.rom_select)),
            _ => return None,
        };
        shortcut.is_stretched = port != ROM_SELECT;
        shortcut.before.push(&self.schedule.due);
        Some(shortcut)
    }
}

fn unless(obstacle: beeblift_6502::Term<&u8>) -> Shortcut<'_> {
    let mut shortcut = Shortcut::giving(Constant(0));
    shortcut.unless = obstacle;
    shortcut
}

fn read_via(via: Fields<'_>, register: u8) -> Option<Shortcut<'_>> {
    Some(match register {
        register::IER => Shortcut::giving(Field(via.ier) | Constant(flag::IRQ)),
        register::IFR => {
            let mut shortcut =
                Shortcut::giving(Field(via.ifr) | (Field(via.ifr) & Field(via.ier)).any() & Constant(flag::IRQ));
            shortcut.before.push(via.due);
            shortcut
        }
        register::ORA_NO_HANDSHAKE => {
            let mut shortcut = Shortcut::giving((Field(via.ora) | !Field(via.ddra)) & Field(via.port_a_input));
            shortcut.unless = Field(via.acr) & Constant(Fields::LATCHES_PORT_A);
            shortcut
        }
        _ => return None,
    })
}
