//! From the host's key events to the BBC Micro's keys, by character or by position.

mod keypad;
mod layout;
mod panel;
mod prompt;
mod queue;
mod settings;
mod shortcuts;

use beeblift_machine::Key;
use beeblift_machine::session::Button;
use eframe::egui::{Event, Key as HostKey, Modifiers};

pub(crate) use keypad::Keypad;
pub use panel::{capture, panel, panel_with_keypad};
pub(crate) use prompt::PromptWatch;
pub(crate) use queue::ButtonQueue;
pub(crate) use settings::Target;
pub use settings::{Mode, Settings};
pub use shortcuts::Shortcut;

use crate::gamepad::{CENTRED, Pad};

const SHIFT: Button = Button::Key(Key::SHIFT);

/// What a key event asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// A button of the machine goes down or up.
    SetButton(Button, bool),
    /// An analogue channel, 0 to 3, goes to a level.
    SetAnalogue(u8, u16),
    /// The window is to do something.
    Shortcut(Shortcut),
}

/// A host key that is down. It keeps the meaning that it had when pressed, whatever changes meanwhile.
struct Held {
    /// `None` for a character that came from no key, as from an input method.
    place: Option<HostKey>,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Nothing,
    Button(Button),
    /// The key for a character, and how SHIFT must be if that matters.
    Typed(Key, Option<bool>),
    Shortcut(Shortcut),
}

impl Role {
    fn button(self) -> Option<Button> {
        match self {
            Self::Button(button) => Some(button),
            Self::Typed(key, _) => Some(Button::Key(key)),
            Self::Nothing | Self::Shortcut(_) => None,
        }
    }
}

/// What to make of a text event, which comes straight after the press that caused it.
#[derive(Clone, Copy, Default)]
enum NextText {
    #[default]
    Tap,
    HoldWith(HostKey),
    Ignore,
}

/// The host's keys that are down, and what they hold down in the machine.
#[derive(Default)]
pub struct HostKeyboard {
    settings: Settings,
    is_playing: bool,
    /// Oldest first.
    held: Vec<Held>,
    next_text: NextText,
    held_by_pads: Vec<Button>,
    /// What the machine has been told is down.
    down: Vec<Button>,
    /// The level that it has been told for each analogue channel, if any.
    levels: [Option<u16>; 4],
}

impl HostKeyboard {
    /// Applies to keys pressed from now on. Cheap enough to call for every frame.
    pub fn set_settings(&mut self, settings: &Settings) {
        if self.settings != *settings {
            self.settings = settings.clone();
        }
    }

    /// Tells [`Mode::Automatic`] whether a disc or tape is being played.
    pub fn set_playing(&mut self, is_playing: bool) {
        self.is_playing = is_playing;
    }

    /// Whether keys now go by character, and not by position.
    pub fn is_by_character(&self) -> bool {
        match self.settings.mode {
            Mode::Automatic => !self.is_playing,
            mode => mode == Mode::Character,
        }
    }

    /// The mode, and how many pads there are, for the status bar.
    pub(crate) fn describe(&self, pads: usize) -> String {
        let keys = if self.is_by_character() { "Keys by character" } else { "Keys by position" };
        match pads {
            0 => keys.to_owned(),
            1 => format!("{keys}, 1 pad"),
            _ => format!("{keys}, {pads} pads"),
        }
    }

    /// Follows one of the window's events, which need not be about keys.
    pub fn follow(&mut self, event: &Event) -> Vec<Action> {
        match *event {
            Event::Key { key, physical_key, pressed: true, modifiers, .. } => {
                self.press(physical_key.unwrap_or(key), key, modifiers)
            }
            Event::Key { key, physical_key, pressed: false, .. } => {
                self.next_text = NextText::Tap;
                self.release(|place| place == Some(physical_key.unwrap_or(key)))
            }
            Event::Text(ref text) => self.type_text(text),
            // Whatever is released from now on, another window will be told.
            Event::WindowFocused(false) => self.release_all(),
            _ => Vec::new(),
        }
    }

    /// Follows the state of the gamepads. A key stays down while either a pad or the keyboard holds it.
    pub(crate) fn follow_pads(&mut self, pads: &[Pad]) -> Vec<Action> {
        self.held_by_pads = self.settings.gamepad.buttons(pads);
        let mut actions = self.changes();
        for ((channel, told), level) in (0..).zip(&mut self.levels).zip(self.settings.gamepad.levels(pads)) {
            if told.replace(level).unwrap_or(CENTRED) != level {
                actions.push(Action::SetAnalogue(channel, level));
            }
        }
        actions
    }

    /// Lets go of every key, as when something else takes the keyboard.
    pub fn release_all(&mut self) -> Vec<Action> {
        self.next_text = NextText::Tap;
        self.release(|_| true)
    }

    fn press(&mut self, place: HostKey, symbol: HostKey, modifiers: Modifiers) -> Vec<Action> {
        self.next_text = NextText::Ignore;
        // The host's auto-repeat is ignored, as the BBC Micro has its own.
        if self.held.iter().any(|held| held.place == Some(place)) {
            return Vec::new();
        }
        let by_place = self.settings.button_at(place).map(Role::Button);
        let role = if shortcuts::is_chord(modifiers) {
            Shortcut::chord(symbol).map(Role::Shortcut)
        } else if !self.is_by_character() {
            by_place.or(Shortcut::alone(place).map(Role::Shortcut))
        } else if place == HostKey::AltLeft {
            // On macOS this is Option, which types characters.
            None
        } else if !layout::is_printing(place) {
            by_place.or(Shortcut::alone(place).map(Role::Shortcut))
        } else if modifiers.ctrl {
            // No text comes with Ctrl.
            let typed = layout::label(symbol).parse().ok().and_then(layout::key_for);
            typed.map(|(key, _)| Button::Key(key)).or(layout::button_for(place)).map(Role::Button)
        } else if layout::is_printing(symbol) || layout::button_for(symbol).is_none() {
            self.next_text = NextText::HoldWith(place);
            None
        } else {
            // The layout has put a key such as an arrow here, as the keypad does without Num Lock.
            layout::button_for(symbol).map(Role::Button)
        };
        self.hold(Some(place), role.unwrap_or(Role::Nothing))
    }

    fn type_text(&mut self, text: &str) -> Vec<Action> {
        let place = match std::mem::take(&mut self.next_text) {
            NextText::HoldWith(place) => Some(place),
            NextText::Tap if self.is_by_character() => None,
            NextText::Tap | NextText::Ignore => return Vec::new(),
        };
        let mut actions = Vec::new();
        // A dead key that combines with nothing can come along with the next character.
        let mut keys = text.chars().filter_map(layout::key_for).peekable();
        while let Some((key, shift)) = keys.next() {
            actions.extend(self.hold(place.filter(|_| keys.peek().is_none()), Role::Typed(key, shift)));
            actions.extend(self.release(|place| place.is_none()));
        }
        actions
    }

    fn hold(&mut self, place: Option<HostKey>, role: Role) -> Vec<Action> {
        let earlier = self.held.len();
        self.held.push(Held { place, role });
        if let Role::Shortcut(shortcut) = role {
            return vec![Action::Shortcut(shortcut)];
        }
        // A character still held would turn into another under the new SHIFT, so it is let go first.
        if role.button() != Some(SHIFT) && self.wants_shift() != self.down.contains(&SHIFT) {
            let typed = self.held[..earlier].iter_mut().filter(|held| matches!(held.role, Role::Typed(..)));
            typed.for_each(|held| held.role = Role::Nothing);
        }
        self.changes()
    }

    fn release(&mut self, is_released: impl Fn(Option<HostKey>) -> bool) -> Vec<Action> {
        let released: Vec<_> = self.held.extract_if(.., |held| is_released(held.place)).collect();
        let mut actions = self.changes();
        if released.iter().any(|held| held.role == Role::Shortcut(Shortcut::Rewind(true))) {
            actions.push(Action::Shortcut(Shortcut::Rewind(false)));
        }
        actions
    }

    fn wanted(&self) -> impl Iterator<Item = Button> {
        self.held.iter().filter_map(|held| held.role.button()).chain(self.held_by_pads.iter().copied())
    }

    /// The latest key decides, if it cares; otherwise the host's Shift keys do.
    fn wants_shift(&self) -> bool {
        match self.held.iter().rfind(|held| held.role.button().is_some_and(|button| button != SHIFT)) {
            Some(&Held { role: Role::Typed(_, Some(shift)), .. }) => shift,
            _ => self.wanted().any(|button| button == SHIFT),
        }
    }

    /// Brings the machine's buttons into line: releases, then SHIFT, then presses.
    fn changes(&mut self) -> Vec<Action> {
        let others = self.wanted().filter(|&button| button != SHIFT);
        let wanted: Vec<_> = self.wants_shift().then_some(SHIFT).into_iter().chain(others).collect();
        let mut released: Vec<_> = self.down.extract_if(.., |button| !wanted.contains(button)).collect();
        released.sort_by_key(|&button| button == SHIFT);
        let mut actions: Vec<_> = released.into_iter().map(|button| Action::SetButton(button, false)).collect();
        for button in wanted {
            if !self.down.contains(&button) {
                self.down.push(button);
                actions.push(Action::SetButton(button, true));
            }
        }
        actions
    }
}

#[cfg(test)]
mod tests;
