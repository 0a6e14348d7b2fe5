//! Tapes through the command line.

use beeblift_media::tape::{Baud, Framing, Tape};

use crate::support::{Home, PARROT};

/// Waits for carrier, and then prints what is on the tape.
const LISTENER: &str = "
    main:   lda #$55
            sta $FE08
            lda #$85
            sta $FE10
            lda #4
    tone:   bit $FE08
            beq tone
            lda $FE09
    next:   lda $FE08
            lsr a
            bcc next
            lda $FE09
            jsr oswrch
            jmp next";

fn record(tape: &mut Tape, carrier_waves: u32, bytes: &[u8]) {
    assert!(tape.record_carrier(carrier_waves));
    assert!(bytes.iter().all(|&byte| tape.record_byte(byte, Framing::standard(Baud::B1200))));
}

#[test]
fn a_polling_loader_hears_the_same_under_both_engines() {
    let (home, mut tape) = (Home::with_os(LISTENER), Tape::blank());
    record(&mut tape, 100, b"too early");
    record(&mut tape, 2400, b"On tape");
    home.write("a.uef", tape.to_uef());
    let flags = "--os os --tape a.uef --headless --seconds 3";
    assert_eq!(home.run(&format!("{flags} --transcript -")).quiet().trim_end(), "On tape");
    assert_eq!(home.run(&format!("verify {flags}")).status, Some(0));
}

#[test]
fn a_tape_as_media_is_selected_unless_told_not_to_start() {
    let home = Home::with_os(PARROT);
    home.write("a.uef", Tape::blank().to_uef());
    let run = |flag| home.run(&format!("a.uef --os os --headless --until-prompt --transcript - {flag}")).quiet();
    assert!(run("").contains("[*TAPE]\n>PAGE=&E00\n"));
    assert_eq!(run("--no-boot").trim_end(), ">");
}

#[test]
fn a_tape_with_a_damaged_end_plays_with_a_warning() {
    let (home, mut tape) = (Home::with_os(LISTENER), Tape::blank());
    record(&mut tape, 2400, b"On tape");
    for (end, warning) in
        [(&[0x1A; 11][..], "a.uef: the UEF ends in padding"), (b"\0\x01\x09\0\0\0cut", "go to a copy")]
    {
        home.write("a.uef", [&tape.to_uef(), end].concat());
        let ran = home.run("--os os --tape a.uef --writes image --headless --seconds 3 --transcript -");
        assert!(ran.status == Some(0) && ran.stdout.trim_end() == "On tape" && ran.stderr.contains(warning), "{ran:?}");
    }
}
