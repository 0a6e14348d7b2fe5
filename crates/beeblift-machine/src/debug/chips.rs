//! The state of each chip as text. Nothing here has the side effects of a read.

use beeblift_chips::via6522::{Via, register};

use super::CommandError;
use crate::{Cycle, Machine, Model, NEVER};

/// `None` where the model lacks the chip.
type Describe = fn(&Machine) -> Option<String>;

const CHIPS: [(&str, Describe); 13] = [
    ("sysvia", |machine| Some(via(&machine.chips().system_via, machine.cycles()))),
    ("uservia", |machine| Some(via(&machine.chips().user_via, machine.cycles()))),
    ("latch", |machine| Some(machine.chips().latch.to_string())),
    ("crtc", |machine| Some(machine.chips().video.crtc().to_string())),
    ("beam", |machine| Some(beam(machine))),
    ("ula", |machine| Some(machine.chips().video.ula().to_string())),
    ("sound", |machine| Some(machine.chips().sound.to_string())),
    ("fdc", |machine| Some(machine.chips().fdc.to_string())),
    ("serial", |machine| Some(format!("{}\n{}", machine.chips().serial.acia, machine.chips().serial.ula))),
    ("adc", |machine| Some(machine.chips().adc.to_string())),
    ("paging", |machine| machine.model().has_shadow_ram().then(|| paging(machine))),
    ("rtc", |machine| Some(machine.chips().clock.as_ref()?.chip.to_string())),
    ("tube", |machine| Some(format!("{}\n{}", machine.tube()?, machine.second_processor_registers()?))),
];

/// The chip of this name, or all of them for an empty name.
pub(super) fn describe(machine: &Machine, wanted: &str) -> Result<String, CommandError> {
    let fitted = || CHIPS.iter().filter_map(|(name, show)| Some((*name, show(machine)?)));
    let chips = fitted().filter(|(name, _)| wanted.is_empty() || name.eq_ignore_ascii_case(wanted));
    let text: String = chips.map(|(name, text)| format!("{name:8} {}\n", text.replace('\n', "\n         "))).collect();
    if text.is_empty() {
        let names = fitted().map(|(name, _)| name).collect::<Vec<_>>().join(", ");
        return Err(CommandError(format!("there is no chip `{wanted}`; there are {names}")));
    }
    Ok(text)
}

fn paging(machine: &Machine) -> String {
    let (rom_select, access_control) = (machine.chips().rom_select, machine.chips().access_control);
    let bits = ["D", "E", "X", "Y", "ITU", "IFJ", "TST", "IRR"].into_iter().enumerate().rev();
    let set: String =
        bits.filter(|(bit, _)| access_control >> bit & 1 != 0).flat_map(|(_, name)| [" ", name]).collect();
    match machine.model() {
        Model::Master => format!("ROMSEL={rom_select:02X} ACCCON={access_control:02X}{set}"),
        _ => format!("ROMSEL={rom_select:02X} VDUSEL={}", u8::from(access_control != 0)),
    }
}

fn via(via: &Via, now: Cycle) -> String {
    use register::*;
    let bytes = |registers: &[(&str, u8)]| {
        let fields = registers.iter().map(|&(name, register)| format!("{name}={:02X}", via.peek(now, register)));
        fields.collect::<Vec<_>>().join(" ")
    };
    let word = |low: u8| u16::from_le_bytes([via.peek(now, low), via.peek(now, low + 1)]);
    format!(
        "{}\nT1={:04X} T1L={:04X} T2={:04X} {}{}",
        bytes(&[("IRA", ORA), ("DDRA", DDRA), ("IRB", ORB), ("DDRB", DDRB), ("SR", SR), ("ACR", ACR), ("PCR", PCR)]),
        word(T1C_L),
        word(T1L_L),
        word(T2C_L),
        bytes(&[("IFR", IFR), ("IER", IER)]),
        if via.interrupt() { " interrupting" } else { "" },
    )
}

fn beam(machine: &Machine) -> String {
    let video = &machine.chips().video;
    let vsync = match video.next_vsync_edge() {
        NEVER => "vsync does not change".to_owned(),
        edge => {
            let change = if video.vsync() { "ends" } else { "starts" };
            format!("vsync {change} in {} cycles", edge.saturating_sub(machine.cycles()))
        }
    };
    format!("{}; {vsync}", video.crtc().position())
}
