use super::*;

fn key(place: HostKey, symbol: HostKey, pressed: bool, modifiers: Modifiers) -> Event {
    Event::Key { key: symbol, physical_key: Some(place), pressed, repeat: false, modifiers }
}

fn down(place: HostKey) -> Event {
    key(place, place, true, Modifiers::NONE)
}

fn up(place: HostKey) -> Event {
    key(place, place, false, Modifiers::NONE)
}

fn text(text: &str) -> Event {
    Event::Text(text.to_owned())
}

fn keyboard(mode: Mode) -> HostKeyboard {
    HostKeyboard { settings: Settings { mode, ..Settings::default() }, ..HostKeyboard::default() }
}

/// Actions as `+A -A`.
fn show(actions: impl IntoIterator<Item = Action>) -> String {
    let words = actions.into_iter().map(|action| match action {
        Action::SetButton(button, down) => {
            format!("{}{}", if down { '+' } else { '-' }, String::from(settings::Target(button)))
        }
        other => format!("{other:?}"),
    });
    words.collect::<Vec<_>>().join(" ")
}

fn follow(keyboard: &mut HostKeyboard, events: &[Event]) -> String {
    show(events.iter().flat_map(|event| keyboard.follow(event)))
}

fn by_character(events: &[Event]) -> String {
    follow(&mut keyboard(Mode::Character), events)
}

fn by_position(events: &[Event]) -> String {
    follow(&mut keyboard(Mode::Position), events)
}

use HostKey::*;

#[test]
fn by_position_the_symbol_does_not_matter() {
    assert_eq!(by_position(&[key(Z, Y, true, Modifiers::NONE), text("y"), up(Z), text("x")]), "+Z -Z");
}

#[test]
fn shift_stays_down_while_either_key_is() {
    let events = [down(ShiftLeft), down(ShiftRight), up(ShiftLeft), down(A), up(ShiftRight)];
    assert_eq!(by_position(&events), "+SHIFT +A -SHIFT");
}

#[test]
fn shift_is_pressed_or_lifted_as_the_character_needs() {
    assert_eq!(by_character(&[down(Equals), text("="), up(Equals)]), "+SHIFT +- -- -SHIFT");
    let colon = [down(ShiftLeft), down(Semicolon), text(":"), up(Semicolon), up(ShiftLeft)];
    assert_eq!(by_character(&colon), "+SHIFT -SHIFT +: -: +SHIFT -SHIFT");
    let shift_let_go_early = [down(ShiftLeft), down(Quote), text("\""), up(ShiftLeft), up(Quote)];
    assert_eq!(by_character(&shift_let_go_early), "+SHIFT +2 -2 -SHIFT");
}

#[test]
fn a_letter_ignores_the_hosts_caps_lock() {
    assert_eq!(by_character(&[down(A), text("A"), down(B), text("b"), down(ShiftLeft)]), "+A +B +SHIFT");
}

#[test]
fn a_held_character_is_let_go_before_shift_changes_under_it() {
    let events = [down(Equals), text("="), down(Num1), text("1"), up(Equals), up(Num1)];
    assert_eq!(by_character(&events), "+SHIFT +- -- -SHIFT +1 -1");
}

#[test]
fn altgr_and_dead_keys_give_their_characters() {
    assert_eq!(by_character(&[down(AltRight), down(Q), text("@"), up(Q), up(AltRight)]), "+@ -@");
    let dead = |place, result| by_character(&[down(Backtick), up(Backtick), down(place), text(result), up(place)]);
    assert_eq!([dead(Space, "^"), dead(X, "^x"), dead(A, "â")], ["+^ -^", "+^ -^ +X -X", ""]);
}

#[test]
fn ctrl_goes_with_the_letter_on_the_key() {
    assert_eq!(by_character(&[down(ControlLeft), key(Z, Y, true, Modifiers::CTRL)]), "+CTRL +Y");
}

#[test]
fn auto_repeat_does_nothing() {
    let events = [down(Z), text("z"), down(Z), text("z"), down(PageDown), down(PageDown)];
    assert_eq!([by_position(&events), by_character(&events)], ["+Z Shortcut(Pause)"; 2]);
}

#[test]
fn losing_focus_releases_everything_once() {
    let rewind = key(R, R, true, Modifiers::ALT | Modifiers::MAC_CMD);
    let events = [down(CapsLock), down(F12), rewind, text("r"), Event::WindowFocused(false), up(F12), up(R)];
    let expected = "+CAPS LOCK +BREAK Shortcut(Rewind(true)) -CAPS LOCK -BREAK Shortcut(Rewind(false))";
    assert_eq!([by_position(&events), by_character(&events)], [expected; 2]);
}

#[test]
fn switching_windows_presses_nothing() {
    assert_eq!(by_position(&[key(Tab, Tab, true, Modifiers::ALT | Modifiers::MAC_CMD), up(Tab)]), "");
}

#[test]
fn a_key_keeps_its_meaning_when_the_mode_changes() {
    let mut keyboard = keyboard(Mode::Automatic);
    assert_eq!(follow(&mut keyboard, &[down(Z), text("y")]), "+Y");
    keyboard.set_playing(true);
    assert_eq!(follow(&mut keyboard, &[up(Z), down(Z), text("y")]), "-Y +Z");
}

#[test]
fn remaps_win_over_shortcuts_and_leave_typing_alone() {
    let mut keyboard = keyboard(Mode::Automatic);
    keyboard.settings.remap(A, Button::Key(Key::Z));
    keyboard.settings.remap(PageUp, Button::Key(Key::COPY));
    let events = [down(A), text("a"), up(A), down(PageUp), up(PageUp)];
    assert_eq!(follow(&mut keyboard, &events), "+A -A +COPY -COPY");
    keyboard.set_playing(true);
    assert_eq!(follow(&mut keyboard, &events), "+Z -Z +COPY -COPY");
}

#[test]
fn the_masters_keypad_is_the_same_in_both_modes() {
    let place = |name: &str| settings::Place::try_from(name.to_owned()).unwrap().0;
    let events = [down(ShiftLeft), down(place("Num 4")), up(place("Num 4")), down(place("Num Enter"))];
    assert_eq!([by_position(&events), by_character(&events)], ["+SHIFT +KEYPAD 4 -KEYPAD 4 +KEYPAD RETURN"; 2]);
}

#[test]
fn a_pad_shares_keys_with_the_keyboard_and_lets_go_when_unplugged() {
    let mut keyboard = keyboard(Mode::Position);
    let pad = Pad { stick: [1.0, 0.0], pressed: vec![crate::gamepad::Control::South, crate::gamepad::Control::Start] };
    assert_eq!(show(keyboard.follow_pads(&[])), "");
    assert_eq!(show(keyboard.follow_pads(&[pad])), "+SPACE +FIRE1 SetAnalogue(0, 0)");
    assert_eq!(follow(&mut keyboard, &[down(Space)]), "");
    assert_eq!(show(keyboard.follow_pads(&[])), "-FIRE1 SetAnalogue(0, 32768)");
    assert_eq!(follow(&mut keyboard, &[up(Space)]), "-SPACE");
}

#[test]
fn settings_are_stored_by_name() {
    let text = "mode = 'position'\nremaps = { A = 'CAPS LOCK', PageUp = 'fire1' }\n\
                gamepad = { use = 'keys', dead-zone = 20, keys = { left = '\\' } }";
    let settings: Settings = toml::from_str(text).unwrap();
    assert_eq!(
        [A, PageUp].map(|key| settings.button_at(key)),
        [Button::Key(Key::CAPS_LOCK), Button::Fire(0)].map(Some)
    );
    assert_eq!(settings.gamepad.key(crate::gamepad::Control::Left), Some(Button::Key(Key::BACKSLASH)));
    assert_eq!((settings.mode, settings.gamepad.dead_zone), (Mode::Position, 20));
    assert_eq!(toml::from_str(&toml::to_string(&settings).unwrap()), Ok(settings));
    let error = toml::from_str::<Settings>("remaps = { Nope = 'A' }").unwrap_err();
    assert!(error.message().contains("no host key is called \"Nope\""), "{error}");
    for &key in HostKey::ALL {
        assert_eq!(String::from(settings::Place(key)).try_into(), Ok(settings::Place(key)));
    }
}
