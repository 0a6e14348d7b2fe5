//! What a gamepad does to the machine.

use std::collections::BTreeMap;

use beeblift_machine::Key;
use beeblift_machine::session::Button;
use serde::{Deserialize, Serialize};

use crate::keyboard::Target;

/// The level of a joystick's axis at rest.
pub(crate) const CENTRED: u16 = 0x8000;
const JOYSTICKS: usize = 2;
/// How far from the dead zone to its limit a stick goes before it presses a key.
const KEY_TRAVEL: f32 = 0.3;

/// A direction or a button. The four face buttons go by their place, as makers disagree on their letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Control {
    Left,
    Right,
    Up,
    Down,
    South,
    East,
    West,
    North,
    Start,
    Select,
}

impl Control {
    pub const ALL: [Self; 10] = {
        use Control::*;
        [Left, Right, Up, Down, South, East, West, North, Start, Select]
    };
    /// The negative and positive ends of each axis.
    const AXES: [[Self; 2]; 2] = [[Self::Left, Self::Right], [Self::Down, Self::Up]];

    /// The keys that most games use.
    fn usual_key(self) -> Key {
        match self {
            Self::Left => Key::Z,
            Self::Right => Key::X,
            Self::Up => Key::COLON,
            Self::Down => Key::SLASH,
            Self::South => Key::RETURN,
            Self::East | Self::Start => Key::SPACE,
            Self::West => Key::SHIFT,
            Self::North => Key::F0,
            Self::Select => Key::ESCAPE,
        }
    }
}

/// The state of one pad.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pad {
    /// The left stick, rightwards and upwards, from -1 to 1.
    pub stick: [f32; 2],
    /// The buttons that are down, the direction pad's among them.
    pub pressed: Vec<Control>,
}

/// What the directions and the south button are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Usage {
    #[default]
    Joystick,
    Keys,
    Off,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct PadSettings {
    #[serde(rename = "use")]
    pub usage: Usage,
    /// The percentage of a stick's travel that counts as none.
    #[serde(alias = "dead_zone")]
    pub dead_zone: u8,
    /// The controls that do not give their usual keys.
    pub keys: BTreeMap<Control, Target>,
}

impl Default for PadSettings {
    fn default() -> Self {
        Self { usage: Usage::default(), dead_zone: 15, keys: BTreeMap::new() }
    }
}

impl PadSettings {
    pub const WIDEST_DEAD_ZONE: u8 = 90;

    /// The key that a control gives, unless it is part of a joystick.
    pub fn key(&self, control: Control) -> Option<Button> {
        let is_joystick = control == Control::South || Control::AXES.as_flattened().contains(&control);
        let is_key = self.usage == Usage::Keys || (self.usage == Usage::Joystick && !is_joystick);
        is_key.then(|| self.keys.get(&control).map_or(Button::Key(control.usual_key()), |target| target.0))
    }

    /// The buttons that the pads hold down.
    pub fn buttons(&self, pads: &[Pad]) -> Vec<Button> {
        let mut buttons = Vec::new();
        for (index, pad) in pads.iter().enumerate() {
            let directions = Control::AXES.into_iter().zip(self.position(pad));
            let directions = directions.filter(|(_, travel)| travel.abs() > KEY_TRAVEL);
            let controls = directions.map(|(ends, travel)| ends[usize::from(travel > 0.0)]).chain(pad.pressed.clone());
            buttons.extend(controls.filter_map(|control| self.key(control)));
            if self.usage == Usage::Joystick && index < JOYSTICKS && pad.pressed.contains(&Control::South) {
                buttons.push(Button::Fire(index as u8));
            }
        }
        buttons
    }

    /// The level of each analogue channel. A BBC Micro's joystick reads highest at the left and at the top.
    pub fn levels(&self, pads: &[Pad]) -> [u16; 2 * JOYSTICKS] {
        std::array::from_fn(|channel| {
            let pad = pads.get(channel / 2).filter(|_| self.usage == Usage::Joystick);
            let [right, up] = pad.map_or([0.0; 2], |pad| self.position(pad));
            (f32::from(CENTRED) * (1.0 + [-right, up][channel % 2])) as u16
        })
    }

    /// The direction pad if that is pressed, or else the stick, which starts from nothing at the dead zone's edge.
    fn position(&self, pad: &Pad) -> [f32; 2] {
        let dead = f32::from(self.dead_zone.min(Self::WIDEST_DEAD_ZONE)) / 100.0;
        [0, 1].map(|axis| match Control::AXES[axis].map(|end| pad.pressed.contains(&end)) {
            [true, false] => -1.0,
            [false, true] => 1.0,
            _ => ((pad.stick[axis].abs() - dead) / (1.0 - dead)).clamp(0.0, 1.0).copysign(pad.stick[axis]),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pad(right: f32, up: f32, pressed: &[Control]) -> Pad {
        Pad { stick: [right, up], pressed: pressed.to_vec() }
    }

    #[test]
    fn a_stick_spans_the_converters_range_outside_its_dead_zone() {
        let settings = PadSettings { dead_zone: 50, ..PadSettings::default() };
        assert_eq!(settings.levels(&[pad(-1.0, -1.0, &[]), pad(0.75, 0.75, &[])]), [65535, 0, 16384, 49152]);
        assert_eq!(settings.levels(&[pad(0.49, -0.49, &[])]), [CENTRED; 4]);
        assert_eq!(settings.levels(&[pad(-1.0, 0.0, &[Control::Right, Control::Up])]), [0, 65535, CENTRED, CENTRED]);
    }

    #[test]
    fn two_pads_are_joysticks_whose_other_buttons_are_keys() {
        let pads =
            [pad(1.0, 0.0, &[Control::Start]), pad(0.0, 0.0, &[Control::South]), pad(0.0, 0.0, &[Control::South])];
        assert_eq!(PadSettings::default().buttons(&pads), [Button::Key(Key::SPACE), Button::Fire(1)]);
    }

    #[test]
    fn as_keys_a_pad_leaves_the_joysticks_alone() {
        let mut settings = PadSettings { usage: Usage::Keys, ..PadSettings::default() };
        settings.keys.insert(Control::Left, Target(Button::Key(Key::CAPS_LOCK)));
        let pads = [pad(-0.6, 0.3, &[Control::South]), pad(0.0, 0.6, &[])];
        assert_eq!(settings.buttons(&pads), [Key::CAPS_LOCK, Key::RETURN, Key::COLON].map(Button::Key));
        assert_eq!(settings.levels(&pads), [CENTRED; 4]);
        settings.usage = Usage::Off;
        assert_eq!((settings.buttons(&pads), settings.levels(&pads)), (vec![], [CENTRED; 4]));
    }
}
