//! What the second processor has on its bus besides RAM: its side of the Tube.

use beeblift_6502::{Core, Cycle, Devices, NEVER, Port, PortUse, Steady};
use beeblift_chips::tube_ula::{Side, TubeUla};
use serde::{Deserialize, Serialize};

/// The page that holds the Tube. The rest of it is RAM, but is reached through a port too.
pub const TUBE_PAGE: u8 = 0xFE;
const TUBE_START: u16 = 0xFEF8;

const MEMORY: Port = 0;
const STATUS: Port = 1;
const DATA: Port = 2;

/// The register, from 0 to 3, that has its status or its data at an address on either side.
pub fn register(address: u16) -> u8 {
    (address >> 1 & 3) as u8
}

/// An access that changed a status that the host can read, made at a time that the host has yet to reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Change {
    /// In the second processor's cycles.
    pub at: Cycle,
    pub statuses_before: [u8; 4],
}

pub struct Bus {
    pub ula: TubeUla,
    pub unseen: Option<Change>,
    /// How many such changes there have been.
    pub changes: u64,
}

impl Bus {
    pub fn drive_lines(&self, core: &mut Core) {
        core.set_irq(self.ula.parasite_irq());
        core.set_nmi(self.ula.parasite_nmi());
    }

    fn host_statuses(&self) -> [u8; 4] {
        [0, 1, 2, 3].map(|register| self.ula.status(Side::Host, register))
    }

    /// Moves a byte. If the host could tell, the run ends, since what the host does next may depend on it.
    fn transfer<T>(&mut self, core: &mut Core, at: Cycle, access: impl FnOnce(&mut TubeUla) -> T) -> T {
        let statuses_before = self.host_statuses();
        let result = access(&mut self.ula);
        self.drive_lines(core);
        if self.host_statuses() != statuses_before {
            self.unseen.get_or_insert(Change { at, statuses_before });
            self.changes += 1;
            core.cut_run_short();
        }
        result
    }
}

#[inline(always)]
fn begin_access(core: &mut Core) -> Cycle {
    let now = core.now();
    core.sample_interrupts(now + 1);
    core.spend(1);
    now
}

impl Devices for Bus {
    #[inline]
    fn port(&self, address: u16) -> Port {
        match address {
            ..TUBE_START => MEMORY,
            _ if address & 1 == 0 => STATUS,
            _ => DATA,
        }
    }

    #[inline]
    fn read(&mut self, core: &mut Core, port: Port, address: u16) -> u8 {
        let now = begin_access(core);
        match port {
            STATUS => self.ula.status(Side::Parasite, register(address)),
            DATA => self.transfer(core, now, |ula| ula.read(Side::Parasite, register(address))),
            _ => core.memory.bytes()[usize::from(address)],
        }
    }

    #[inline]
    fn write(&mut self, core: &mut Core, port: Port, address: u16, value: u8) {
        let now = begin_access(core);
        match port {
            MEMORY => core.memory.load(address.into(), &[value]),
            DATA => self.transfer(core, now, |ula| ula.write(Side::Parasite, register(address), value)),
            _ => {}
        }
    }

    fn advance(&mut self, _core: &mut Core, _to: Cycle) -> Cycle {
        NEVER
    }

    /// The host does nothing to the Tube during a run.
    fn steady_until(&mut self, _core: &Core, ports: PortUse) -> Option<Steady> {
        (ports.written == 0 && ports.read & 1 << DATA == 0).then_some(Steady { until: NEVER, signature: [0; 4] })
    }
}
