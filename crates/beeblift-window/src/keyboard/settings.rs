//! What the user has chosen for the keyboard. Keys are stored by name.

use std::collections::BTreeMap;

use beeblift_machine::session::Button;
use eframe::egui::Key as HostKey;
use serde::{Deserialize, Serialize};

use super::{keypad, layout};
use crate::gamepad::PadSettings;

/// How host keys become the machine's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mode {
    /// By position while a disc or tape is being played, and otherwise by character.
    #[default]
    Automatic,
    /// A key gives the character that it gives on the host.
    Character,
    /// A key is the one at about its place on a BBC Micro.
    Position,
}

/// The keyboard's part of the window's settings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Settings {
    /// How host keys become the machine's.
    pub mode: Mode,
    pub(super) remaps: BTreeMap<Place, Target>,
    pub(super) gamepad: PadSettings,
}

impl Settings {
    /// Makes the host key at `place` give `button`.
    pub fn remap(&mut self, place: HostKey, button: Button) {
        if layout::button_for(place) == Some(button) {
            self.remaps.remove(&Place(place));
        } else {
            self.remaps.insert(Place(place), Target(button));
        }
    }

    /// Refuses what a file can hold but the panel cannot set.
    pub(crate) fn check(&self) -> Result<(), String> {
        if self.gamepad.dead_zone > PadSettings::WIDEST_DEAD_ZONE {
            return Err(format!("dead-zone must be from 0 to {}", PadSettings::WIDEST_DEAD_ZONE));
        }
        Ok(())
    }

    pub(super) fn button_at(&self, place: HostKey) -> Option<Button> {
        self.remaps.get(&Place(place)).map(|target| target.0).or_else(|| layout::button_for(place))
    }
}

/// A host key, by its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct Place(pub HostKey);

impl From<Place> for String {
    fn from(place: Place) -> Self {
        keypad::at(place.0).map_or(place.0.name(), |pad| pad.name).to_owned()
    }
}

impl TryFrom<String> for Place {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let on_keypad = keypad::KEYPAD.iter().find(|pad| pad.name == name).map(|pad| pad.place);
        on_keypad.or(HostKey::from_name(&name)).map(Self).ok_or_else(|| format!("no host key is called {name:?}"))
    }
}

/// A button of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Target(pub Button);

impl From<Target> for String {
    fn from(target: Target) -> Self {
        match target.0 {
            Button::Key(key) => key.legend().to_owned(),
            Button::Break => "BREAK".to_owned(),
            Button::Fire(joystick) => format!("FIRE{}", (joystick & 1) + 1),
        }
    }
}

impl TryFrom<String> for Target {
    type Error = beeblift_machine::UnknownKey;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        Ok(Self(match name.to_ascii_uppercase().as_str() {
            "BREAK" => Button::Break,
            "FIRE1" => Button::Fire(0),
            "FIRE2" => Button::Fire(1),
            _ => Button::Key(name.parse()?),
        }))
    }
}
