//! The timing of one I/O cycle, and all else that the processor asks of the board.

use beeblift_6502::{Core, Cycle, Devices, Place, Port, PortUse, Shortcut, Steady, Transfer};

use super::events::first_poll;
use super::paging::{acccon, romsel};
use super::ports::{EXPANSION, FIRST_FAST, NOT_FITTED};
use super::{Board, beam};
use crate::CallEvent;

impl Board {
    /// The 2 MHz cycle in which an access that starts now takes place: its last.
    ///
    /// An access to a 1 MHz device waits for the 1 MHz clock to start a period, on an even cycle, and takes all of it.
    #[inline(always)]
    fn last_cycle(&self, core: &Core, port: Port) -> Cycle {
        let is_slow = port < FIRST_FAST && (port != EXPANSION || self.chips.access_control & acccon::IFJ == 0);
        if is_slow { (core.now() + 1) | 1 } else { core.now() }
    }

    /// Spends the bus cycle and returns its last, unless something else must be seen to first.
    #[inline(always)]
    fn begin_plain_access(&self, core: &mut Core, port: Port) -> Option<Cycle> {
        let (start, now) = (core.now(), self.last_cycle(core, port));
        if now >= self.schedule.due || start == self.irq_released_at {
            return None;
        }
        core.sample_interrupts(now + 1);
        core.spend(now + 1 - start);
        Some(now)
    }

    #[cold]
    #[inline(never)]
    fn read_carefully(&mut self, core: &mut Core, port: Port, address: u16) -> u8 {
        if self.chips.access_control & acccon::TST != 0 {
            self.begin_careful_access(core, NOT_FITTED);
            return core.memory.bytes()[usize::from(address)];
        }
        let now = self.begin_careful_access(core, port);
        self.read_port(core, now, port, address)
    }

    #[cold]
    #[inline(never)]
    fn write_carefully(&mut self, core: &mut Core, port: Port, address: u16, value: u8) {
        let now = self.begin_careful_access(core, port);
        self.write_port(core, now, port, address, value);
    }

    #[inline(never)]
    fn draw_if_read(&mut self, core: &Core, place: Place) {
        if !self.chips.video.is_unread(core.now(), place, &mut self.screen) {
            self.before_write(core);
        }
    }

    /// The processor polls the lines as they were during the previous bus cycle. So it misses events that this access
    /// sees, and still takes an interrupt that the first write of a read-modify-write has just acknowledged.
    /// Kevin Edwards' loaders (Nightshade, Lunar Jetman) decrypt wrongly without either.
    fn begin_careful_access(&mut self, core: &mut Core, port: Port) -> Cycle {
        let now = self.last_cycle(core, port);
        self.advance(core, core.now());
        let asserted = core.irq();
        core.set_irq(asserted || core.now() == self.irq_released_at);
        core.sample_interrupts(now + 1);
        core.set_irq(asserted);
        self.run_events(core, now);
        core.schedule(first_poll(self.schedule.deadline));
        core.spend(now + 1 - core.now());
        now
    }
}

impl Devices for Board {
    #[inline]
    fn port(&self, address: u16) -> Port {
        self.decoder.decode(address)
    }

    #[inline(always)]
    fn read(&mut self, core: &mut Core, port: Port, address: u16) -> u8 {
        match self.begin_plain_access(core, port) {
            Some(now) => self.read_port(core, now, port, address),
            None => self.read_carefully(core, port, address),
        }
    }

    #[inline(always)]
    fn write(&mut self, core: &mut Core, port: Port, address: u16, value: u8) {
        match self.begin_plain_access(core, port) {
            Some(now) => self.write_port(core, now, port, address, value),
            None => self.write_carefully(core, port, address, value),
        }
    }

    fn shortcut(&self, port: Port, write: bool) -> Option<Shortcut<'_>> {
        self.shortcut_for(port, write)
    }

    #[inline]
    fn advance(&mut self, core: &mut Core, to: Cycle) -> Cycle {
        if to > self.schedule.deadline {
            self.run_events(core, to - 1);
        }
        first_poll(self.schedule.deadline)
    }

    fn before_write(&mut self, core: &Core) {
        // Drawing must not bring an interrupt forward: the schedule stays, and an edge in this cycle is left for later.
        self.follow_inputs(core, core.now().saturating_sub(1));
        let to = core.now().min(self.chips.video.next_vsync_edge().saturating_sub(1));
        self.chips.video.catch_up(to, beam(core, &mut self.screen));
    }

    #[inline(always)]
    fn before_write_to(&mut self, core: &Core, place: Place) {
        if !self.screen.is_known_unread(core.now(), place) {
            self.draw_if_read(core, place);
        }
    }

    #[inline]
    fn steady_until(&mut self, core: &Core, ports: PortUse) -> Option<Steady> {
        self.vouch_for(core, ports)
    }

    #[inline]
    fn port_state(&mut self, ports: PortUse) -> Option<[u64; 6]> {
        self.state_behind(ports)
    }

    #[inline]
    fn transferred(&mut self, core: &Core, transfer: Transfer, to: u16) {
        let bank = self.chips.rom_select & romsel::BANK;
        self.call_events.push(CallEvent::Transfer { cycle: core.now(), transfer, to, s: core.cpu.s, bank });
    }

    fn passes_skipped(&mut self, core: &Core, period: Cycle, passes: u64) {
        self.call_events.push(CallEvent::Repeat { from: core.now() - period * passes, period, passes });
    }

    #[inline]
    fn wait(&mut self, ports: PortUse, until: Cycle) -> Cycle {
        self.second_processor_if_polled(ports).map_or(until, |processor| processor.run_to_change(until))
    }

    fn take_seems_to_wait(&mut self) -> bool {
        self.second_processor.as_mut().is_some_and(|processor| processor.take_is_polled())
    }
}
