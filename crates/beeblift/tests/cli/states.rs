//! Saved states, replays and rewinding.

use beeblift_machine::session::{Button, Press, Session};
use beeblift_machine::{CYCLES_PER_SECOND as SECOND, Config, Engine, Firmware, Key, Machine};
use beeblift_media::disc::Disc;
use beeblift_media::tape::Tape;

use crate::support::{Home, PARROT, blank_disc};

const TYPED: &str = "*SAVE A 3000 5000\n*LOAD A 4000\nSOUND 1,-9,99,9\n*TAPE\n*SAVE B 3000 3100\n\n";

pub fn machine(engine: Engine) -> Session {
    Session::new(Machine::new(Config { engine, ..Config::new(Firmware::open()) }))
}

fn disc() -> Disc {
    Disc::from_image("blank.ssd", &blank_disc()[..512]).unwrap()
}

/// One that writes a disc, reads it and records a tape, with a key held meanwhile.
pub fn busy() -> Session {
    let mut session = machine(Engine::Interpreter);
    session.insert_disc(0, disc());
    session.insert_tape(Tape::blank());
    session.type_text(TYPED);
    session.press(Press { button: Button::Key(Key::SHIFT), at: SECOND, hold: SECOND });
    session
}

fn hash_at(session: &mut Session, cycle: u64) -> u64 {
    session.run_until(cycle).unwrap();
    session.machine().state_hash()
}

#[test]
fn a_state_goes_on_as_the_unbroken_run_under_the_other_engine() {
    let (mut unbroken, end) = (busy(), 14 * SECOND);
    let mut in_transfer = 0;
    let states = [0, 9, 600_001, 1_500_007, 2_500_003, 4_100_011, 6_000_017, 16_000_001, 21_000_001].map(|cycle| {
        unbroken.run_until(cycle).unwrap();
        in_transfer += usize::from(unbroken.machine().is_using_disc());
        unbroken.save_state()
    });
    let expected = hash_at(&mut busy(), end);
    assert_eq!(hash_at(&mut unbroken, end), expected);
    assert!(in_transfer >= 2 && unbroken.machine().tape().unwrap().is_modified());
    let mut loaded = machine(Engine::Jit);
    for state in states {
        loaded.load_state(&state).unwrap();
        assert_eq!(hash_at(&mut loaded, end), expected);
    }
}

#[test]
fn a_replay_gives_the_same_run_even_through_a_state_until_it_is_taken_over() {
    let mut recorded = busy();
    recorded.run_until(1000).unwrap();
    recorded.start_recording();
    recorded.run_until(SECOND).unwrap();
    recorded.set_button(Button::Fire(0), true);
    recorded.insert_disc(1, disc());
    recorded.run_until(2 * SECOND).unwrap();
    let replay = recorded.recording().unwrap();
    let expected = hash_at(&mut recorded, 5 * SECOND);

    let mut player = machine(Engine::Jit);
    player.play(&replay).unwrap();
    player.run_until(SECOND / 2).unwrap();
    let half_way = player.save_state();
    assert_eq!(hash_at(&mut player, 5 * SECOND), expected);
    assert!(!player.is_replaying());

    player.load_state(&half_way).unwrap();
    assert_eq!(hash_at(&mut player, 5 * SECOND), expected);

    player.load_state(&half_way).unwrap();
    assert!(player.is_replaying());
    player.set_button(Button::Key(Key::SHIFT), true);
    player.run_until(2 * SECOND).unwrap();
    assert!(!player.is_replaying() && player.machine().disc(1).is_none());
}

#[test]
fn rewinding_and_revisiting_find_the_past_exactly() {
    let mut session = busy();
    session.keep_past();
    session.start_recording();
    let past = [77, 2_500_003, 4 * SECOND, 9_000_001].map(|cycle| (cycle, hash_at(&mut session, cycle)));
    session.eject_disc(0);
    session.run_until(7 * SECOND).unwrap();
    session.machine_mut().set_drawing(true);
    for &(cycle, hash) in past[..3].iter().rev() {
        let mut revisit = session.revisit(cycle.saturating_sub(1000));
        revisit.run_until(cycle - 20);
        while revisit.machine().cycles() < cycle {
            revisit.step();
        }
        assert_eq!(revisit.machine().state_hash(), hash);
        assert_eq!(session.rewind_to(cycle), revisit.machine().cycles());
        assert_eq!(session.machine().state_hash(), hash);
        assert!(session.machine().last_frame().is_some());
    }
    // The recording follows the new future, in which the disc stays in.
    let expected = hash_at(&mut session, 7 * SECOND);
    assert_eq!(expected, hash_at(&mut busy(), 7 * SECOND));
    let mut player = machine(Engine::Interpreter);
    player.play(&session.recording().unwrap()).unwrap();
    assert_eq!(hash_at(&mut player, 7 * SECOND), expected);
}

#[test]
fn going_back_restores_what_was_still_to_be_typed_pressed_or_played() {
    let scripted = || {
        let mut session = machine(Engine::Interpreter);
        session.keep_past();
        session.insert_disc(0, disc());
        session.load_listing(beeblift_media::basic::tokenise(b"INPUT A$:PRINT A$;TIME").unwrap(), true);
        session.press(Press { button: Button::Key(Key::SHIFT), at: 0, hold: SECOND });
        session.press(Press { button: Button::Key(Key::SPACE), at: SECOND, hold: SECOND / 9 });
        session.type_text("SOME TEXT\nPRINT TIME\n");
        session
    };
    let end = 5 * SECOND / 2;
    let mut unbroken = scripted();
    unbroken.start_recording();
    let expected = hash_at(&mut unbroken, end);
    assert_eq!(unbroken.machine().screen_text().matches("SOME TEXT").count(), 2);

    // The very cycles at which characters are handed over, and others.
    let (mut watched, mut cycles) = (scripted(), vec![0, 100, SECOND / 2, SECOND + 1000, 2 * SECOND + 1]);
    while watched.unread_characters() > 15 {
        let before = watched.unread_characters();
        watched.run_until(watched.machine().cycles() + 1).unwrap();
        if watched.unread_characters() != before {
            cycles.extend([watched.machine().cycles(), watched.machine().cycles() - 6]);
        }
    }
    let mut player = machine(Engine::Interpreter);
    player.keep_past();
    player.play(&unbroken.recording().unwrap()).unwrap();
    for (mut session, cycles) in [(scripted(), &cycles[..]), (player, &cycles[..4])] {
        session.run_until(end).unwrap();
        for &cycle in cycles {
            // These come later than any of the cycles, and so are dropped.
            session.type_text("NEW\n");
            session.tap(Key::RETURN);
            session.run_until(end + 1000).unwrap();
            session.rewind_to(cycle);
            assert_eq!(hash_at(&mut session, end), expected, "from {cycle}");
        }
    }
}

#[test]
fn the_past_goes_back_ten_minutes_and_no_further() {
    let mut session = machine(Engine::Interpreter);
    session.keep_past();
    // A machine in reset costs no time to run.
    session.set_button(Button::Break, true);
    session.run_until(1000 * SECOND).unwrap();
    let earliest = session.earliest_cycle();
    assert!((395 * SECOND..=400 * SECOND).contains(&earliest), "{earliest}");
    assert_eq!(session.rewind_to(0), earliest);
    session.run_until(earliest + 100).unwrap();
    assert!(!session.machine().is_halted());
}

#[test]
fn the_command_line_saves_records_and_resumes_with_no_other_file() {
    let home = Home::with_os(PARROT);
    let start = r"--os os --headless --type one\ntwo\n --press A@0.3+0.4 --json -";
    let hash = |arguments: &str| home.run(arguments).json()["state_hash"].clone();
    let expected = hash(&format!("{start} --seconds 1 --record all.replay"));
    hash(&format!("{start} --cycles 700001 --save-state saved"));
    let still_held = hash(&format!("{start} --press A@0.5+9 --seconds 1"));
    assert_ne!(still_held, expected);
    std::fs::remove_file(home.path("os")).unwrap();
    assert_eq!(hash("saved --interpreter --headless --seconds 1 --json - --save-state saved"), expected);
    assert_eq!(hash("--replay all.replay --interpreter --headless --json -"), expected);
    // The press takes over, so the recorded release never comes.
    assert_eq!(hash("--replay all.replay --headless --press A@0.5+9 --json -"), still_held);

    home.run("--replay saved --headless").assert_refused(1, "saved: not a beeblift replay");
    home.write("cut.state", &home.read("saved")[..200]);
    home.run("cut.state --headless").assert_refused(1, "cut.state: the file is damaged: its checksum");
    home.run("saved --headless --seconds 2 --save-state no/s").assert_refused(1, "there is no folder no");
}

#[test]
fn the_discs_of_a_state_never_reach_the_file_that_they_came_from() {
    let home = Home::new();
    home.write("a.ssd", blank_disc());
    let run = |arguments: &str, typed: &str| {
        let output = home.command(arguments).args(["--headless", "--until-prompt", "--type", typed]).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    run("--firmware open --disc a.ssd --save-state s", r"*SAVE FIRST 3000 3100\n");
    let catalogue = run("s --writes image --transcript -", r"*SAVE SECOND 3000 3100\n*CAT\n");
    assert!(catalogue.contains("FIRST") && catalogue.matches("SECOND").count() == 2, "{catalogue}");
    assert!(home.read("a.ssd") == blank_disc());
}
