//! The debugger's panel.

use super::*;

fn enter(rig: &mut Rig, line: &str) {
    rig.click(&["A command, or help"]);
    rig.send(Event::Text(line.to_owned()));
    rig.tap(Key::Enter);
}

fn pc(rig: &mut Rig) -> u16 {
    rig.session(|session| session.machine().registers().pc)
}

#[test]
fn a_breakpoint_pauses_the_machine_and_the_buttons_step_both_ways() {
    let mut rig = Rig::new();
    rig.click(&["Machine", "Debugger"]);
    enter(&mut rig, "break FFEE if a == 41 && x == 0");
    assert!(rig.shows("Stop") && rig.shows("Breakpoint 1 at &FFEE if a == 41"));
    enter(&mut rig, "type A%=65:CALL &FFEE");
    rig.run(20);
    assert!(rig.shows("PC=FFEE A=41") && rig.shows("paused"));

    let cycles = rig.cycles();
    rig.click(&["Step"]);
    assert_ne!(pc(&mut rig), 0xFFEE);
    rig.click(&["Step over", "Step back"]);
    assert!(rig.cycles() > cycles);
    rig.click(&["Step back"]);
    assert_eq!((pc(&mut rig), rig.cycles()), (0xFFEE, cycles));
    rig.click(&["Step out"]);
    assert_eq!(rig.screen().last().unwrap(), "A");
    rig.click(&["Reverse"]);
    rig.run(30);
    assert_eq!((pc(&mut rig), rig.cycles()), (0xFFEE, cycles));

    rig.click(&["●> FFEE"]);
    assert!(rig.shows(" > FFEE") && !rig.shows("●"));
    rig.click(&["Continue"]);
    assert!(rig.cycles() > cycles + 50_000 && !rig.shows("paused"));
}

#[test]
fn memory_and_chips_are_shown_and_a_closed_panel_stops_nothing() {
    let mut rig = Rig::new();
    rig.click(&["Machine", "Debugger", "Stop", "Chips"]);
    assert!(rig.shows("adc "));
    enter(&mut rig, "poke 3000 48 49");
    enter(&mut rig, "frob");
    rig.click(&["an address"]);
    rig.send(Event::Text("3000".to_owned()));
    rig.run(2);
    assert!(rig.shows("3000  48 49") && rig.shows("there is no command `frob`"));

    enter(&mut rig, "watch 0 65536");
    rig.click(&["Continue"]);
    assert!(rig.shows("paused"));
    rig.click(&["Machine", "Debugger", "Speed", "Go on"]);
    let cycles = rig.cycles();
    rig.run(5);
    assert!(rig.cycles() > cycles + 100_000 && !rig.shows("Step"));
}

#[test]
fn stop_cancels_a_search_of_the_past() {
    let mut rig = Rig::new();
    rig.click(&["Machine", "Debugger", "Stop"]);
    rig.session(|session| session.run_until(20_000_000).unwrap());
    let cycles = rig.cycles();
    enter(&mut rig, "who FC99");
    rig.click(&["Stop"]);
    assert!(rig.shows("The search is cancelled") && rig.shows("paused"));
    enter(&mut rig, "who 1FF");
    rig.run(400);
    assert!(rig.shows("paused"));
    assert!(rig.shows("JSR &"), "a call last wrote to the top of the stack");
    assert_eq!(rig.cycles(), cycles);
}
