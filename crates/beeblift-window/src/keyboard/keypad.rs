//! The host's numeric keypad, for the Master's.
//!
//! egui reports a keypad key as its twin on the main keyboard. So while the keypad matters, its keys are renamed on
//! their way from winit to egui, as function keys from F17 up, which next to no keyboard has.

use std::cell::Cell;
use std::rc::Rc;

use beeblift_machine::Key;
use eframe::egui::Key as Host;
use winit::keyboard::KeyCode as Code;

pub(super) struct PadKey {
    code: Code,
    alias: Code,
    /// What egui makes of the alias.
    pub place: Host,
    pub key: Key,
    /// The name of the place, for people and in the settings.
    pub name: &'static str,
}

macro_rules! keypad {
    ($($code:ident $alias:ident $key:ident $name:literal,)*) => {
        pub(super) const KEYPAD: &[PadKey] =
            &[$(PadKey { code: Code::$code, alias: Code::$alias, place: Host::$alias, key: Key::$key, name: $name }),*];
    };
}

keypad! {
    Numpad0 F20 KEYPAD_0 "Num 0", Numpad1 F21 KEYPAD_1 "Num 1", Numpad2 F22 KEYPAD_2 "Num 2",
    Numpad3 F23 KEYPAD_3 "Num 3", Numpad4 F24 KEYPAD_4 "Num 4", Numpad5 F25 KEYPAD_5 "Num 5",
    Numpad6 F26 KEYPAD_6 "Num 6", Numpad7 F27 KEYPAD_7 "Num 7", Numpad8 F28 KEYPAD_8 "Num 8",
    Numpad9 F29 KEYPAD_9 "Num 9", NumpadAdd F30 KEYPAD_PLUS "Num +", NumpadSubtract F31 KEYPAD_MINUS "Num -",
    NumpadMultiply F32 KEYPAD_STAR "Num *", NumpadDivide F33 KEYPAD_SLASH "Num /",
    NumpadDecimal F34 KEYPAD_FULL_STOP "Num .", NumpadEnter F35 KEYPAD_RETURN "Num Enter",
    NumpadEqual F17 KEYPAD_HASH "Num =", NumpadComma F18 KEYPAD_COMMA "Num ,",
    NumpadBackspace F19 KEYPAD_DELETE "Num Bksp",
}

pub(super) fn at(place: Host) -> Option<&'static PadKey> {
    KEYPAD.iter().find(|key| key.place == place)
}

/// Gives the keypad's keys their aliases.
#[derive(Default)]
pub(crate) struct Keypad {
    /// Set by the app, while a Master has the keyboard.
    pub is_apart: Rc<Cell<bool>>,
    /// The keys that are down, and what each has gone by since it was pressed.
    held: Vec<(Code, Option<Code>)>,
}

impl Keypad {
    /// The other code, if any, under which this press or release is to reach egui.
    pub fn alias(&mut self, code: Code, is_pressed: bool) -> Option<Code> {
        let alias = KEYPAD.iter().find(|key| key.code == code)?.alias;
        let earlier = self.held.extract_if(.., |(held, _)| *held == code).last();
        let alias = earlier.map_or(self.is_apart.get().then_some(alias), |(_, alias)| alias);
        self.held.extend(is_pressed.then_some((code, alias)));
        alias
    }

    /// Another window will be told of the releases.
    pub fn lose_focus(&mut self) {
        self.held.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_masters_keypad_is_renamed_and_a_key_is_released_as_it_was_pressed() {
        let mut keypad = Keypad::default();
        assert_eq!(keypad.alias(Code::Numpad1, true), None);
        keypad.is_apart.set(true);
        assert_eq!([Code::Numpad2, Code::Digit2].map(|code| keypad.alias(code, true)), [Some(Code::F22), None]);
        assert_eq!(keypad.alias(Code::Numpad1, false), None);
        keypad.is_apart.set(false);
        assert_eq!([false, true].map(|is_pressed| keypad.alias(Code::Numpad2, is_pressed)), [Some(Code::F22), None]);
    }
}
