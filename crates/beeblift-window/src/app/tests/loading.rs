//! The items that act on a tape or disc that the machine is using.

use beeblift_media::disc::Disc;
use beeblift_media::tape::{Baud, Framing, Tape};

use super::*;

/// A machine that is searching two minutes of tape for a file.
fn searching(rig: &mut Rig) {
    let mut tape = Tape::blank();
    assert!((0..14_400).all(|_| tape.record_byte(0, Framing::standard(Baud::B1200))));
    rig.session(|session| drop(session.insert_tape(tape)));
    rig.file("a.uef");
    rig.click(&["Media", "Insert a tape", "a.uef", "Insert"]);
    rig.paste("*TAPE\n*CAT\n");
    rig.run(30);
}

fn is_real_speed(rig: &mut Rig) -> bool {
    rig.pace().is_some_and(|pace| (pace - 1.0).abs() < 0.01)
}

#[test]
fn a_tape_is_rewound_and_the_user_is_told() {
    let mut rig = Rig::new();
    rig.tap(Key::F11);
    assert!(rig.shows("there is no tape to rewind"));
    rig.click(&["Speed", "Load tapes"]);
    searching(&mut rig);
    rig.click(&["Speed", "Pause"]);
    assert!(rig.session(|session| session.machine().tape_position()) > CYCLES_PER_SECOND / 2);
    rig.click(&["Media", "Rewind the tape"]);
    assert!(rig.session(|session| session.machine().tape_position()) == 0 && rig.shows("rewound the tape"));
}

#[test]
fn a_tape_is_hurried_while_its_box_is_ticked() {
    let mut rig = Rig::new();
    rig.click(&["Speed", "Load tapes"]);
    searching(&mut rig);
    assert!(is_real_speed(&mut rig));
    rig.click(&["Speed", "Load tapes"]);
    assert_eq!(rig.pace(), None);
}

#[test]
fn a_disc_is_hurried_while_its_box_is_ticked() {
    let mut rig = Rig::new();
    let mut blank = vec![0; 2560];
    blank[0x106..0x108].copy_from_slice(&800u16.to_be_bytes());
    rig.session(move |session| drop(session.insert_disc(0, Disc::from_image("blank.ssd", &blank).unwrap())));
    rig.paste("REPEAT:OSCLI\"SAVE A 2000 +4000\":UNTIL 0\n");
    rig.run(30);
    assert!(rig.is_lit("Drive 0") && is_real_speed(&mut rig));
    rig.click(&["Speed", "Load discs"]);
    assert_eq!(rig.pace(), None);
}
