//! Buttons held down, and joysticks moved, at set times.

use std::collections::VecDeque;

use serde::{Deserialize, Deserializer, Serialize, de};

use super::history::Input;
use crate::{Cycle, Key, NEVER};

/// Something that can be held down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Button {
    /// A key of the matrix.
    Key(Key),
    /// BREAK, which is wired to the reset line.
    Break,
    /// The fire button of joystick 0 or 1.
    Fire(u8),
}

impl Button {
    pub(super) fn normalised(self) -> Self {
        if let Self::Fire(joystick) = self { Self::Fire(joystick % 2) } else { self }
    }
}

/// A button held down for a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Press {
    /// What is held.
    pub button: Button,
    /// The cycle at which it goes down.
    pub at: Cycle,
    /// For how many cycles.
    pub hold: Cycle,
}

/// One axis of a joystick moved to a new position, where it stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Movement {
    /// The converter's channel, 0 to 3.
    pub channel: u8,
    /// A fraction of full scale, in 65,536ths.
    pub level: u16,
    /// The cycle at which it moves.
    pub at: Cycle,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Change {
    at: Cycle,
    #[serde(deserialize_with = "press_or_movement")]
    input: Input,
}

fn press_or_movement<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Input, D::Error> {
    match Input::deserialize(deserializer)? {
        input @ (Input::Button(..) | Input::Analogue(..)) => Ok(input),
        _ => Err(de::Error::custom("its script holds more than presses and movements")),
    }
}

/// How many presses are holding each button that is down. In a file, a button appears once for each.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Button>", into = "Vec<Button>")]
struct Held(Vec<(Button, usize)>);

impl Held {
    fn position(&self, button: Button) -> Option<usize> {
        self.0.iter().position(|&(held, _)| held == button.normalised())
    }

    fn add(&mut self, button: Button, presses: usize) {
        match self.position(button) {
            Some(index) => self.0[index].1 += presses,
            None => self.0.push((button.normalised(), presses)),
        }
    }

    fn release(&mut self, button: Button) {
        let Some(index) = self.position(button) else { return };
        self.0[index].1 -= 1;
        if self.0[index].1 == 0 {
            self.0.swap_remove(index);
        }
    }
}

impl From<Vec<Button>> for Held {
    fn from(buttons: Vec<Button>) -> Self {
        let mut held = Self::default();
        for button in buttons {
            held.add(button, 1);
        }
        held
    }
}

impl From<Held> for Vec<Button> {
    fn from(held: Held) -> Self {
        held.0.into_iter().flat_map(|(button, presses)| std::iter::repeat_n(button, presses)).collect()
    }
}

/// The changes that presses and movements have yet to make. Where presses of one button overlap, it stays down throughout.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Timetable {
    /// Earliest first; at one cycle, in the order of adding.
    changes: VecDeque<Change>,
    held: Held,
}

impl Timetable {
    pub fn add(&mut self, Press { button, at, hold }: Press) {
        self.insert(at, Input::Button(button, true));
        self.insert(at.saturating_add(hold), Input::Button(button, false));
    }

    pub fn insert(&mut self, at: Cycle, input: Input) {
        let index = self.changes.partition_point(|change| change.at <= at);
        self.changes.insert(index, Change { at, input: input.normalised() });
    }

    /// Adds all that another has yet to do.
    pub fn merge(&mut self, other: Self) {
        for (button, presses) in other.held.0 {
            self.held.add(button, presses);
        }
        self.changes.extend(other.changes);
        self.changes.make_contiguous().sort_by_key(|change| change.at);
    }

    /// Whether a press is holding the button, and so will release it.
    pub fn holds(&self, button: Button) -> bool {
        self.held.position(button).is_some()
    }

    /// Whether one from a file is in order.
    pub fn is_sound(&self) -> bool {
        self.changes.iter().is_sorted_by_key(|change| change.at)
    }

    pub fn next_change(&self) -> Cycle {
        self.changes.front().map_or(NEVER, |change| change.at)
    }

    /// The next input whose time has come.
    pub fn take_due(&mut self, now: Cycle) -> Option<Input> {
        let Change { input, .. } = self.changes.pop_front_if(|change| change.at <= now)?;
        let Input::Button(button, down) = input else { return Some(input) };
        if down {
            self.held.add(button, 1);
        } else {
            self.held.release(button);
        }
        Some(Input::Button(button, self.holds(button)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overlapping_presses_hold_the_button_until_the_last_ends() {
        let mut timetable = Timetable::default();
        timetable.add(Press { button: Button::Break, at: 20, hold: 30 });
        timetable.add(Press { button: Button::Break, at: 10, hold: 20 });
        assert!(timetable.take_due(9).is_none());

        let mut seen = Vec::new();
        while timetable.next_change() != NEVER {
            let now = timetable.next_change();
            seen.push((now, matches!(timetable.take_due(now).unwrap(), Input::Button(Button::Break, true))));
        }
        assert_eq!(seen, [(10, true), (20, true), (30, true), (50, false)]);
    }
}
