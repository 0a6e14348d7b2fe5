//! Typed text, put into the keyboard buffer one character at a time.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::history::History;
use super::os::{KEYBOARD_BUFFER, SERIAL_BUFFER, buffer_is_empty, buffer_pointers};
use crate::Machine;

pub const RETURN: u8 = 13;
const POUND_SIGN: u8 = 0x60;

const BUFFER_PAGE: u16 = 0x0300;
const FIRST_OFFSET: u8 = 0xE0;
/// The RS423 input buffer fills this page.
const SERIAL_PAGE: u16 = 0x0A00;

/// Characters in order. Clones share them, so the past can keep one for every character that is read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Queue {
    /// How many of `text` have left.
    taken: usize,
    text: Arc<Vec<u8>>,
}

impl Queue {
    fn waiting(&self) -> &[u8] {
        &self.text[self.taken..]
    }

    fn pop(&mut self) -> Option<u8> {
        self.waiting().first().copied().inspect(|_| self.taken += 1)
    }

    fn edit(&mut self) -> &mut Vec<u8> {
        if self.taken != 0 {
            *self = Self { taken: 0, text: Arc::new(self.waiting().to_vec()) };
        }
        Arc::make_mut(&mut self.text)
    }
}

impl Serialize for Queue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.waiting().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Queue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self { taken: 0, text: Arc::new(Vec::deserialize(deserializer)?) })
    }
}

/// Text that the machine has yet to read.
///
/// A character stays in the queue until it is seen to be read, so one that is flushed is offered again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Typist {
    queue: Queue,
    /// Where in the buffer the head of the queue was put for a program that only looked.
    offered_at: Option<u8>,
    /// Whether the last request found the buffer empty.
    refused: bool,
}

impl Typist {
    /// Adds text, leaving out characters that the machine has no code for.
    pub fn push(&mut self, text: &str) {
        self.queue.edit().extend(text.replace("\r\n", "\n").chars().filter_map(character_code));
    }

    /// Adds text that goes before all that is waiting.
    pub fn push_front(&mut self, text: &[u8]) {
        self.queue.edit().splice(..0, text.iter().copied());
    }

    pub fn len(&self) -> usize {
        self.queue.waiting().len()
    }

    pub fn is_empty(&self) -> bool {
        self.queue.waiting().is_empty()
    }

    /// Answers a request for a character that the operating system is about to carry out. Unless it `removes` the
    /// character, it only looks.
    pub fn serve(&mut self, removes: bool, machine: &mut Machine, history: &mut History) {
        let Some(&character) = self.queue.waiting().first() else { return };
        let [start_pointer, end_pointer] = buffer_pointers(machine, KEYBOARD_BUFFER);
        let start = machine.peek(start_pointer);
        let slot = BUFFER_PAGE | u16::from(start);
        if start < FIRST_OFFSET {
            return;
        }
        if buffer_is_empty(machine, KEYBOARD_BUFFER) {
            self.offered_at = None;
            // Each character comes only at the second time of asking, so that a program which empties the buffer
            // by reading until nothing comes does not swallow the text.
            if !self.refused {
                self.refused = true;
                return;
            }
            history.poke(machine, slot, character);
            history.poke(machine, end_pointer, start.checked_add(1).unwrap_or(FIRST_OFFSET));
            self.offered_at = Some(start);
        }
        if removes && self.offered_at == Some(start) && machine.peek(slot) == character {
            self.queue.pop();
            self.offered_at = None;
            self.refused = false;
        }
    }

    /// Answers a request that is about to remove a character from the RS423 buffer, ahead of what has been received.
    pub fn serve_serial(&mut self, machine: &mut Machine, history: &mut History) {
        let [start, end] = buffer_pointers(machine, SERIAL_BUFFER);
        let offset = machine.peek(start).wrapping_sub(1);
        if offset != machine.peek(end)
            && let Some(character) = self.queue.pop()
        {
            history.poke(machine, SERIAL_PAGE | u16::from(offset), character);
            history.poke(machine, start, offset);
        }
    }
}

/// The code that the machine has for a typed character.
pub fn character_code(character: char) -> Option<u8> {
    match character {
        '\n' => Some(RETURN),
        '£' => Some(POUND_SIGN),
        _ => u8::try_from(character).ok().filter(u8::is_ascii),
    }
}
