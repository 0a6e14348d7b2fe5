//! Which key of the machine is at each place on the host's keyboard, named as on a US one, and which types what.

use beeblift_machine::Key;
use beeblift_machine::session::Button;
use eframe::egui::Key as Host;

use super::keypad;

#[rustfmt::skip]
const KEYS: &[(Host, Key)] = &[
    (Host::Escape, Key::ESCAPE), (Host::Tab, Key::TAB), (Host::Enter, Key::RETURN), (Host::Space, Key::SPACE),
    (Host::Backspace, Key::DELETE), (Host::Delete, Key::DELETE), (Host::End, Key::COPY),

    (Host::ShiftLeft, Key::SHIFT), (Host::ShiftRight, Key::SHIFT), (Host::ControlLeft, Key::CTRL),
    (Host::ControlRight, Key::CTRL), (Host::CapsLock, Key::CAPS_LOCK), (Host::Insert, Key::SHIFT_LOCK),

    (Host::ArrowLeft, Key::LEFT), (Host::ArrowRight, Key::RIGHT), (Host::ArrowUp, Key::UP),
    (Host::ArrowDown, Key::DOWN),

    (Host::Minus, Key::MINUS), (Host::Equals, Key::CARET), (Host::Home, Key::BACKSLASH),
    (Host::IntlBackslash, Key::BACKSLASH), (Host::OpenBracket, Key::AT), (Host::CloseBracket, Key::LEFT_BRACKET),
    (Host::Backtick, Key::UNDERSCORE), (Host::Semicolon, Key::SEMICOLON), (Host::Quote, Key::COLON),
    (Host::Backslash, Key::RIGHT_BRACKET), (Host::Comma, Key::COMMA), (Host::Period, Key::FULL_STOP),
    (Host::Slash, Key::SLASH),

    (Host::F1, Key::F1), (Host::F2, Key::F2), (Host::F3, Key::F3), (Host::F4, Key::F4), (Host::F5, Key::F5),
    (Host::F6, Key::F6), (Host::F7, Key::F7), (Host::F8, Key::F8), (Host::F9, Key::F9), (Host::F10, Key::F0),

    (Host::Num0, Key::DIGIT_0), (Host::Num1, Key::DIGIT_1), (Host::Num2, Key::DIGIT_2), (Host::Num3, Key::DIGIT_3),
    (Host::Num4, Key::DIGIT_4), (Host::Num5, Key::DIGIT_5), (Host::Num6, Key::DIGIT_6), (Host::Num7, Key::DIGIT_7),
    (Host::Num8, Key::DIGIT_8), (Host::Num9, Key::DIGIT_9),

    (Host::A, Key::A), (Host::B, Key::B), (Host::C, Key::C), (Host::D, Key::D), (Host::E, Key::E), (Host::F, Key::F),
    (Host::G, Key::G), (Host::H, Key::H), (Host::I, Key::I), (Host::J, Key::J), (Host::K, Key::K), (Host::L, Key::L),
    (Host::M, Key::M), (Host::N, Key::N), (Host::O, Key::O), (Host::P, Key::P), (Host::Q, Key::Q), (Host::R, Key::R),
    (Host::S, Key::S), (Host::T, Key::T), (Host::U, Key::U), (Host::V, Key::V), (Host::W, Key::W), (Host::X, Key::X),
    (Host::Y, Key::Y), (Host::Z, Key::Z),
];

pub(super) fn button_for(key: Host) -> Option<Button> {
    match key {
        Host::F12 => Some(Button::Break),
        // macOS does not tell when Caps Lock is held, and many games steer with it.
        Host::AltLeft if cfg!(target_os = "macos") => Some(Button::Key(Key::CAPS_LOCK)),
        _ if let Some(pad) = keypad::at(key) => Some(Button::Key(pad.key)),
        _ => KEYS.iter().find(|&&(host, _)| host == key).map(|&(_, key)| Button::Key(key)),
    }
}

/// Whether the key at this place types a character on some layout.
pub(super) fn is_printing(key: Host) -> bool {
    use Host::*;
    let is_letter_or_digit = key.name().len() == 1;
    is_letter_or_digit
        || matches!(key, Space | Minus | Equals | Plus | OpenBracket | CloseBracket | Backslash | IntlBackslash)
        || matches!(key, Backtick | Semicolon | Quote | Comma | Period | Slash)
}

/// What SHIFT makes of each key that is not a letter.
#[rustfmt::skip]
const SHIFTED: &[(Key, char)] = &[
    (Key::DIGIT_1, '!'), (Key::DIGIT_2, '"'), (Key::DIGIT_3, '#'), (Key::DIGIT_4, '$'), (Key::DIGIT_5, '%'),
    (Key::DIGIT_6, '&'), (Key::DIGIT_7, '\''), (Key::DIGIT_8, '('), (Key::DIGIT_9, ')'), (Key::MINUS, '='),
    (Key::CARET, '~'), (Key::BACKSLASH, '|'), (Key::LEFT_BRACKET, '{'), (Key::UNDERSCORE, '£'),
    (Key::SEMICOLON, '+'), (Key::COLON, '*'), (Key::RIGHT_BRACKET, '}'), (Key::COMMA, '<'), (Key::FULL_STOP, '>'),
    (Key::SLASH, '?'),
];

pub(super) fn shifted(key: Key) -> Option<char> {
    SHIFTED.iter().find(|&&(with, _)| with == key).map(|&(_, character)| character)
}

/// The key that types a character, and whether SHIFT must be down or up for it.
///
/// A letter leaves SHIFT to the user, so that its case follows the machine's CAPS LOCK and not the host's.
pub(super) fn key_for(character: char) -> Option<(Key, Option<bool>)> {
    // The pound sign has the code of ASCII's grave accent.
    let character = if character == '`' { '£' } else { character.to_ascii_uppercase() };
    if character == ' ' {
        return Some((Key::SPACE, None));
    }
    if let Some(&(key, _)) = SHIFTED.iter().find(|&&(_, shifted)| shifted == character) {
        return Some((key, Some(true)));
    }
    let key = *Key::MAIN.iter().find(|key| key.legend().chars().eq([character]))?;
    Some((key, (!character.is_ascii_alphabetic()).then_some(false)))
}

/// A short name for the key at a place.
pub(super) fn label(key: Host) -> &'static str {
    match key {
        Host::ShiftLeft | Host::ShiftRight => "Shift",
        Host::ControlLeft | Host::ControlRight => "Ctrl",
        Host::AltLeft => "Alt",
        Host::IntlBackslash => "ISO \\",
        Host::Backspace => "Bksp",
        Host::Escape => "Esc",
        Host::Minus => "-",
        Host::Quote => "'",
        Host::ArrowLeft | Host::ArrowRight | Host::ArrowUp | Host::ArrowDown => key.name(),
        _ => keypad::at(key).map_or(key.symbol_or_name(), |pad| pad.name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_us_keyboard_reaches_every_key() {
        let us_keys = Host::ALL.iter().filter(|&&key| key != Host::IntlBackslash);
        let reached: Vec<_> = us_keys.filter_map(|&key| button_for(key)).collect();
        for button in Key::ALL.iter().copied().map(Button::Key).chain([Button::Break]) {
            assert!(reached.contains(&button), "{button:?}");
        }
    }

    #[test]
    fn letters_and_digits_are_themselves() {
        for name in ('A'..='Z').chain('0'..='9').map(String::from) {
            assert_eq!(Host::from_name(&name).and_then(button_for), Some(Button::Key(name.parse().unwrap())));
        }
    }

    #[test]
    fn every_printable_character_has_a_key() {
        assert_eq!((' '..='~').filter_map(key_for).count(), 95);
        assert_eq!(
            ['*', ':', 'q', 'ß'].map(key_for),
            [Some((Key::COLON, Some(true))), Some((Key::COLON, Some(false))), Some((Key::Q, None)), None]
        );
    }
}
