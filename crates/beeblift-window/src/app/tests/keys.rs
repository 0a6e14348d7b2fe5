//! The keyboard panel, the automatic mode and gamepads, through to the machine.

use eframe::egui::{Event, Key, Modifiers};

use super::rig::Rig;
use crate::gamepad::{Control, Gamepads, Pad};
use crate::keyboard::Mode;

#[test]
fn a_key_is_remapped_by_clicking_it_and_the_choice_is_kept() {
    let mut rig = Rig::new();
    rig.click(&["Help", "Keyboard", "By position", "TAB"]);
    rig.tap(Key::Escape);
    rig.click(&["7  '"]);
    assert!(rig.shows("Press the key that is to give 7."));
    [Key::A, Key::A, Key::B].into_iter().for_each(|key| rig.tap(key));
    assert_eq!(rig.screen().last().unwrap(), ">7B");
    assert_eq!(
        (rig.saved_settings().keys, rig.app.settings.keys.mode),
        (rig.app.settings.keys.clone(), Mode::Position)
    );
    assert!(!rig.shows("Keys that type"));
    rig.click(&["By character, for typing"]);
    assert!(rig.shows("Keys that type a character are remapped only"));
    rig.click(&["By position, for games", "Undo remapping"]);
    rig.tap(Key::A);
    assert_eq!(rig.screen().last().unwrap(), ">7BA");
}

#[test]
fn a_started_program_has_keys_by_position_until_it_reads_a_line() {
    let mut rig = Rig::new();
    rig.app.inventory.name = Some("game.ssd".to_owned());
    rig.paste("PRINT GET$\n");
    rig.run(110);
    assert!(rig.shows("Keys by position"));
    for _ in 0..2 {
        let (key, modifiers) = (Key::Equals, Modifiers::NONE);
        rig.input.events.push(Event::Key { key, physical_key: Some(key), pressed: true, repeat: false, modifiers });
        rig.send(Event::Text("=".to_owned()));
        rig.set_key(key, modifiers, false);
        rig.run(10);
    }
    assert!(rig.screen().ends_with(&["^".to_owned(), ">=".to_owned()]), "{:?}", rig.screen());
}

#[test]
fn basic_reads_a_pad_as_a_joystick_or_as_keys() {
    let (mut rig, (pads, gamepads)) = (Rig::new(), Gamepads::mock());
    rig.app.gamepads = gamepads;
    pads.send(vec![Pad { stick: [-1.0, -1.0], pressed: vec![Control::South] }]).unwrap();
    rig.run(5);
    assert!(rig.shows("Keys by character, 1 pad"));
    rig.paste("P.;ADVAL1;\",\";ADVAL2;\",\";ADVAL0AND3\n");
    rig.run(15);
    assert!(rig.screen().contains(&"65520,0,1".to_owned()), "{:?}", rig.screen());

    pads.send(vec![Pad::default()]).unwrap();
    rig.click(&["Help", "Keyboard", "As keys", "Left = Z", "7  '"]);
    for right in [-1.0, 0.0, 1.0, 0.0] {
        pads.send(vec![Pad { stick: [right, 0.0], pressed: Vec::new() }]).unwrap();
    }
    rig.run(15);
    assert_eq!(rig.screen().last().unwrap(), ">7X");
}
