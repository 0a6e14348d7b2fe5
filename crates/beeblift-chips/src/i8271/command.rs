//! The command phase: decoding, parameters, and the commands that finish at once.

use serde::{Deserialize, Serialize};

use super::registers::{output, special, status};
use super::{I8271, Phase};
use crate::{Cycle, NEVER};

/// What bits 5 to 2 of a command ask for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Operation {
    Scan {
        deleted_too: bool,
    },
    Write {
        deleted: bool,
    },
    Read {
        deleted_too: bool,
    },
    ReadId,
    Verify,
    Format,
    Seek,
    ReadDriveStatus,
    Specify,
    WriteSpecialRegister,
    ReadSpecialRegister,
    #[default]
    Undefined,
}

/// A command and its parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Command {
    pub operation: Operation,
    pub parameters: [u8; 5],
    received: usize,
    needed: usize,
}

/// The length and count that the two-parameter forms of the data commands imply.
const ONE_SECTOR_OF_128_BYTES: u8 = 0x01;
const SECTOR_STEP: u8 = 1;

impl Command {
    /// The parameters that a command leaves out are as in `parameters`.
    fn decode(opcode: u8, parameters: [u8; 5]) -> Self {
        use Operation::*;
        // The low two bits count the parameters, except in the commands that have more than three.
        let stated = usize::from(opcode & 3);
        let (operation, needed) = match opcode & 0x3C {
            0x00 => (Scan { deleted_too: false }, 5),
            0x04 => (Scan { deleted_too: true }, 5),
            0x08 => (Write { deleted: false }, stated),
            0x0C => (Write { deleted: true }, stated),
            0x10 => (Read { deleted_too: false }, stated),
            0x14 => (Read { deleted_too: true }, stated),
            0x18 => (ReadId, stated),
            0x1C => (Verify, stated),
            0x20 => (Format, 5),
            0x24 => (Undefined, 5),
            0x28 => (Seek, stated),
            0x2C => (ReadDriveStatus, stated),
            0x34 => (Specify, 4),
            0x38 => (WriteSpecialRegister, stated),
            0x3C => (ReadSpecialRegister, stated),
            _ => (Undefined, stated),
        };
        Self { operation, parameters, received: 0, needed }
    }

    pub fn track(&self) -> u8 {
        self.parameters[0]
    }

    /// The size shares a byte with the count, so a count of 0 borrows from it after the first sector.
    pub fn sector_bytes(&self, sectors_left: u8) -> usize {
        let sectors_done = self.sector_count().saturating_sub(sectors_left.max(1));
        128 << (self.parameters[2].wrapping_sub(sectors_done) >> 5)
    }

    /// The count has five bits and is tested after it is decremented, so 0 means 32.
    pub fn sector_count(&self) -> u8 {
        (self.parameters[2].wrapping_sub(1) & 0x1F) + 1
    }

    /// What is added to a sector's number to give the next.
    pub fn sector_step(&self) -> u8 {
        if matches!(self.operation, Operation::Scan { .. }) { self.parameters[3] & 0x3F } else { 1 }
    }
}

impl I8271 {
    /// The data sheet forbids a command while another runs. Here the new one replaces the old.
    pub(super) fn write_command(&mut self, now: Cycle, opcode: u8) {
        self.abandon_command();
        self.status |= status::COMMAND_BUSY;
        self.result = 0;
        self.special[special::PARAMETERS[2]] = ONE_SECTOR_OF_128_BYTES;
        self.special[special::PARAMETERS[3]] = SECTOR_STEP;
        self.command = Command::decode(opcode, special::PARAMETERS.map(|register| self.special[register]));
        self.phase = Phase::Parameters;
        let select = opcode & output::SELECT_MASK;
        if select != self.output & output::SELECT_MASK {
            self.set_output(now, select | self.output & output::SIDE_SELECT);
        }
        // So a command that finds the motor stopped ends with "not ready", though it starts the motor.
        self.sample_inputs(now);
        self.execute_if_complete(now);
    }

    pub(super) fn write_parameter(&mut self, now: Cycle, value: u8) {
        self.release_result();
        if let (Phase::Parameters, Some(parameter)) =
            (self.phase, self.command.parameters.get_mut(self.command.received))
        {
            *parameter = value;
            // Specify's values go straight to their own registers.
            if self.command.operation != Operation::Specify || self.command.received == 0 {
                self.special[special::PARAMETERS[self.command.received]] = value;
            }
            self.command.received += 1;
            self.execute_if_complete(now);
        }
    }

    fn execute_if_complete(&mut self, now: Cycle) {
        let Command { operation, parameters, received, needed } = self.command;
        if received < needed {
            return;
        }
        let register = usize::from(parameters[0]);
        let result = match operation {
            Operation::ReadDriveStatus => Some(self.read_drive_status(now)),
            Operation::ReadSpecialRegister => Some(self.read_special(now, register)),
            Operation::WriteSpecialRegister => {
                self.write_special(now, register, parameters[1]);
                None
            }
            Operation::Specify => {
                (0..3).for_each(|offset| self.write_special(now, register + offset, parameters[1 + offset]));
                None
            }
            Operation::Undefined => None,
            _ => {
                tracing::debug!(now, ?operation, parameters = ?&parameters[..needed.min(5)], "8271 command");
                return self.start_seek(now);
            }
        };
        tracing::trace!(now, ?operation, ?parameters, result, "8271 command");
        self.phase = Phase::Idle;
        self.status &= !status::COMMAND_BUSY;
        if let Some(result) = result {
            self.result = result;
            self.status |= status::RESULT_FULL;
            self.start_index_count(now);
        }
    }

    /// The ready bits latch at zero, and this command is what releases them.
    fn read_drive_status(&mut self, now: Cycle) -> u8 {
        let latched = self.sample_inputs(now) & !self.not_ready;
        self.not_ready = 0;
        self.sample_inputs(now);
        latched
    }

    fn read_special(&mut self, now: Cycle, register: usize) -> u8 {
        match register & special::ADDRESS_MASK {
            special::DRIVE_CONTROL_INPUT => self.sample_inputs(now),
            special::DRIVE_CONTROL_OUTPUT => self.output,
            register => self.special.get(register).copied().unwrap_or(0),
        }
    }

    fn write_special(&mut self, now: Cycle, register: usize, value: u8) {
        let register = register & special::ADDRESS_MASK;
        if register == special::DRIVE_CONTROL_OUTPUT {
            self.set_output(now, value);
            // A head that the program loads stays loaded, unless an earlier command left the index count running.
            if self.unload_at == NEVER && self.special[special::INDEX_COUNT] != 0 {
                self.start_index_count(now);
            }
        } else if let Some(stored) = self.special.get_mut(register) {
            *stored = value;
        }
    }
}
