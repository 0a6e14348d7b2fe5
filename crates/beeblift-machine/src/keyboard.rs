//! The keyboard: its keys, and the matrix that the system VIA scans.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A key in the matrix. BREAK is not one: it is wired to the reset line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key(u8);

macro_rules! keys {
    (main { $($main:ident $a:literal $b:literal,)* } keypad { $($pad:ident $c:literal $d:literal,)* }) => {
        keys! { $($main $a $b,)* $($pad $c $d,)* }

        impl Key {
            /// The keys that every model has.
            pub const MAIN: &[Key] = &[$(Key::$main),*];
            /// The keys of the Master's numeric keypad.
            pub const KEYPAD: &[Key] = &[$(Key::$pad),*];
        }
    };
    ($($name:ident $number:literal $legend:literal,)*) => {
        impl Key {
            $(#[doc = concat!("The `", $legend, "` key.")] pub const $name: Key = Key($number);)*

            /// Every key of any model.
            pub const ALL: &[Key] = &[$(Key::$name),*];
        }

        /// The name and the legend of each of [`Key::ALL`].
        const NAMES: &[(&str, &str)] = &[$((stringify!($name), $legend)),*];
    };
}

keys! {
    main {
        SHIFT 0x00 "SHIFT", CTRL 0x01 "CTRL",
        Q 0x10 "Q", DIGIT_3 0x11 "3", DIGIT_4 0x12 "4", DIGIT_5 0x13 "5", F4 0x14 "F4",
        DIGIT_8 0x15 "8", F7 0x16 "F7", MINUS 0x17 "-", CARET 0x18 "^", LEFT 0x19 "LEFT",
        F0 0x20 "F0", W 0x21 "W", E 0x22 "E", T 0x23 "T", DIGIT_7 0x24 "7",
        I 0x25 "I", DIGIT_9 0x26 "9", DIGIT_0 0x27 "0", UNDERSCORE 0x28 "_", DOWN 0x29 "DOWN",
        DIGIT_1 0x30 "1", DIGIT_2 0x31 "2", D 0x32 "D", R 0x33 "R", DIGIT_6 0x34 "6",
        U 0x35 "U", O 0x36 "O", P 0x37 "P", LEFT_BRACKET 0x38 "[", UP 0x39 "UP",
        CAPS_LOCK 0x40 "CAPS LOCK", A 0x41 "A", X 0x42 "X", F 0x43 "F", Y 0x44 "Y",
        J 0x45 "J", K 0x46 "K", AT 0x47 "@", COLON 0x48 ":", RETURN 0x49 "RETURN",
        SHIFT_LOCK 0x50 "SHIFT LOCK", S 0x51 "S", C 0x52 "C", G 0x53 "G", H 0x54 "H",
        N 0x55 "N", L 0x56 "L", SEMICOLON 0x57 ";", RIGHT_BRACKET 0x58 "]", DELETE 0x59 "DELETE",
        TAB 0x60 "TAB", Z 0x61 "Z", SPACE 0x62 "SPACE", V 0x63 "V", B 0x64 "B",
        M 0x65 "M", COMMA 0x66 ",", FULL_STOP 0x67 ".", SLASH 0x68 "/", COPY 0x69 "COPY",
        ESCAPE 0x70 "ESCAPE", F1 0x71 "F1", F2 0x72 "F2", F3 0x73 "F3", F5 0x74 "F5",
        F6 0x75 "F6", F8 0x76 "F8", F9 0x77 "F9", BACKSLASH 0x78 "\\", RIGHT 0x79 "RIGHT",
    }
    keypad {
        KEYPAD_6 0x1A "KEYPAD 6", KEYPAD_7 0x1B "KEYPAD 7",
        KEYPAD_8 0x2A "KEYPAD 8", KEYPAD_9 0x2B "KEYPAD 9",
        KEYPAD_PLUS 0x3A "KEYPAD +", KEYPAD_MINUS 0x3B "KEYPAD -", KEYPAD_RETURN 0x3C "KEYPAD RETURN",
        KEYPAD_SLASH 0x4A "KEYPAD /", KEYPAD_DELETE 0x4B "KEYPAD DELETE", KEYPAD_FULL_STOP 0x4C "KEYPAD .",
        KEYPAD_HASH 0x5A "KEYPAD #", KEYPAD_STAR 0x5B "KEYPAD *", KEYPAD_COMMA 0x5C "KEYPAD ,",
        KEYPAD_0 0x6A "KEYPAD 0", KEYPAD_1 0x6B "KEYPAD 1", KEYPAD_3 0x6C "KEYPAD 3",
        KEYPAD_4 0x7A "KEYPAD 4", KEYPAD_5 0x7B "KEYPAD 5", KEYPAD_2 0x7C "KEYPAD 2",
    }
}

/// Other names that people use for keys.
const ALIASES: [(&str, Key); 8] = [
    ("ENTER", Key::RETURN),
    ("KEYPADENTER", Key::KEYPAD_RETURN),
    ("ESC", Key::ESCAPE),
    ("DEL", Key::DELETE),
    ("CONTROL", Key::CTRL),
    ("CAPS", Key::CAPS_LOCK),
    ("PERIOD", Key::FULL_STOP),
    ("*", Key::COLON),
];

const FIRST_KEYPAD_COLUMN: u8 = 10;

impl Key {
    /// The operating system's internal key number: the row times 16, plus the column.
    pub fn number(self) -> u8 {
        self.0
    }

    /// Whether it is on the numeric keypad, which only a Master has.
    pub fn is_on_keypad(self) -> bool {
        self.0 & 15 >= FIRST_KEYPAD_COLUMN
    }

    /// What is printed on the key, unshifted.
    pub fn legend(self) -> &'static str {
        Self::ALL.iter().zip(NAMES).find(|(key, _)| **key == self).map_or("?", |(_, (_, legend))| legend)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.legend())
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Key({self})")
    }
}

/// A name that no key has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "no key is called {0:?}; use a letter, digit or unshifted symbol, F0 to F9, SPACE, RETURN, SHIFT, CTRL, ESCAPE, \
     TAB, DELETE, COPY, UP, DOWN, LEFT, RIGHT, CAPS_LOCK or SHIFT_LOCK; or on a Master, KEYPAD_0 to KEYPAD_9, \
     or KEYPAD_ and PLUS, MINUS, STAR, SLASH, HASH, COMMA, FULL_STOP, DELETE or RETURN"
)]
pub struct UnknownKey(pub String);

impl FromStr for Key {
    type Err = UnknownKey;

    /// Takes a legend (`Z`, `1`, `/`) or a name (`SPACE`, `caps-lock`, `Slash`), in any case.
    fn from_str(text: &str) -> Result<Self, UnknownKey> {
        let words = |name: &str| name.replace(['_', '-', ' '], "").to_ascii_uppercase();
        let wanted = words(text);
        let named = Self::ALL.iter().zip(NAMES).find(|(_, (name, legend))| *legend == text || words(name) == wanted);
        let alias = || ALIASES.iter().find(|(alias, _)| *alias == wanted).map(|(_, key)| key);
        named.map(|(key, _)| key).or_else(alias).copied().ok_or_else(|| UnknownKey(text.to_owned()))
    }
}

/// Row 0 holds SHIFT, CTRL and the links, none of which interrupt.
const INTERRUPTING_ROWS: u8 = 0xFE;
/// The column of the link for bit 0 of the start-up options; higher bits are in lower columns.
const FIRST_LINK_COLUMN: u8 = 9;

/// The keys that are down and the links that are made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Keyboard {
    /// A bit for each row.
    columns: [u8; 16],
}

impl Keyboard {
    /// A bit of `links` is set for each link that is made.
    pub fn new(links: u8) -> Self {
        let mut keyboard = Self { columns: [0; 16] };
        for bit in 0..8 {
            keyboard.set(Key(FIRST_LINK_COLUMN - bit), links >> bit & 1 != 0);
        }
        keyboard
    }

    pub fn set(&mut self, key: Key, down: bool) {
        let (column, row) = (&mut self.columns[usize::from(key.0 & 15)], 1 << (key.0 >> 4 & 7));
        *column = if down { *column | row } else { *column & !row };
    }

    /// Whether the key that bits 0 to 6 of `bus` select is down.
    #[inline(always)]
    pub fn is_down(&self, bus: u8) -> bool {
        self.columns[usize::from(bus & 15)] >> (bus >> 4 & 7) & 1 != 0
    }

    /// Whether the column that bits 0 to 3 of `bus` select raises the interrupt line.
    #[inline(always)]
    pub fn column_interrupts(&self, bus: u8) -> bool {
        self.columns[usize::from(bus & 15)] & INTERRUPTING_ROWS != 0
    }

    /// Every key and link, a bit each.
    #[inline]
    pub fn matrix(&self) -> [u64; 2] {
        let bits = u128::from_le_bytes(self.columns);
        [bits as u64, (bits >> 64) as u64]
    }

    /// Whether any column does.
    #[inline(always)]
    pub fn interrupts(&self) -> bool {
        u128::from_ne_bytes(self.columns) & u128::from_ne_bytes([INTERRUPTING_ROWS; 16]) != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_found_by_legend_name_or_alias() {
        for &key in Key::ALL {
            assert_eq!(key.to_string().parse(), Ok(key));
        }
        let numbers =
            ["space", "z", "1", "f0", "Caps-Lock", "slash", "enter", "_"].map(|name| name.parse().map(Key::number));
        assert_eq!(numbers, [0x62, 0x61, 0x30, 0x20, 0x40, 0x68, 0x49, 0x28].map(Ok));
        assert_eq!("".parse::<Key>(), Err(UnknownKey(String::new())));
    }

    #[test]
    fn the_keypad_has_nineteen_keys_in_columns_of_its_own() {
        assert_eq!(Key::ALL.iter().filter(|key| key.is_on_keypad()).copied().collect::<Vec<_>>(), Key::KEYPAD);
        assert_eq!((Key::KEYPAD.len(), Key::MAIN.len()), (19, 72));
        let numbers = ["keypad_2", "Keypad0", "keypad-minus", "KEYPAD_ENTER"].map(|name| name.parse().map(Key::number));
        assert_eq!(numbers, [0x7C, 0x6A, 0x3B, 0x3C].map(Ok));
    }

    #[test]
    fn shift_and_the_links_can_be_read_but_do_not_interrupt() {
        let mut keyboard = Keyboard::new(0x01);
        keyboard.set(Key::SHIFT, true);
        assert_eq!([0x00, 0x01, 0x08, 0x09].map(|bus| keyboard.is_down(bus)), [true, false, false, true]);
        assert!(!keyboard.interrupts());
        keyboard.set(Key::A, true);
        assert!(keyboard.interrupts() && keyboard.column_interrupts(1) && !keyboard.column_interrupts(0));
    }
}
