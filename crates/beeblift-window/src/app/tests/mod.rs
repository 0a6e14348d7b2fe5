//! Each menu item, used as a user would.

mod debugger;
mod keys;
mod loading;
mod rig;
mod states;

use beeblift_machine::CYCLES_PER_SECOND;
use eframe::egui::{DroppedFile, Shape};

use self::rig::Rig;
use super::*;
use crate::{Place, Roms, Scaling};

#[test]
fn a_file_is_opened_from_the_chooser_and_then_from_the_recent_list() {
    let mut rig = Rig::new();
    let (game, _) = (rig.file("games/Elite.SSD"), rig.file("games/notes.pdf"));
    rig.click(&["Speed", "Pause", "File", "Open…", "games/"]);
    assert!(!rig.shows("notes.pdf"));
    rig.click(&["Show all files", "notes.pdf", "Elite.SSD", "Open"]);
    assert_eq!(rig.requests(), [Request::Open(game.clone())]);
    assert!(rig.app.title.starts_with("Elite.SSD - beeblift") && !rig.shows("paused"));
    assert_eq!(rig.saved_settings().recent, [game.as_path()]);
    rig.run(10);
    assert!((1..CYCLES_PER_SECOND / 2).contains(&rig.cycles()), "the new machine runs from power-on");

    rig.click(&["File", "Open recent", "Elite.SSD"]);
    assert_eq!(rig.requests(), [Request::Open(game)]);
    rig.click(&["File", "Open recent", "Clear the list"]);
    assert!(rig.saved_settings().recent.is_empty());
}

#[test]
fn the_chooser_has_the_keyboard_only_while_it_is_open() {
    let mut rig = Rig::new();
    let (_, zalaga) = (rig.file("elite.ssd"), rig.file("zalaga.ssd"));
    rig.click(&["Media", "Insert in drive 1"]);
    [Key::Z, Key::Enter].into_iter().for_each(|key| rig.tap(key));
    assert_eq!(rig.requests(), [Request::Insert(Place::Drive(1), zalaga)]);
    rig.click(&["File", "Open…"]);
    [Key::Q, Key::Enter].into_iter().for_each(|key| rig.tap(key));
    assert!(rig.shows("there is no "));
    [Key::Escape, Key::B].into_iter().for_each(|key| rig.tap(key));
    assert!(rig.app.chooser.is_none() && rig.requests().is_empty());
    assert_eq!(rig.screen().last().unwrap(), ">B");
}

#[test]
fn an_open_menu_leaves_every_key_to_the_machine() {
    let mut rig = Rig::new();
    rig.click(&["File"]);
    [Key::A, Key::Tab, Key::ArrowDown, Key::Enter].into_iter().for_each(|key| rig.tap(key));
    assert!(rig.shows("Quit") && rig.app.chooser.is_none());
    rig.tap(Key::Escape);
    let screen = rig.screen();
    assert!([">A", "Mistake", "Escape"].iter().all(|line| screen.contains(&line.to_string())), "{screen:?}");
    assert!(!rig.shows("Quit"));
}

#[test]
fn a_dropped_file_is_opened_and_its_error_stays_until_clicked() {
    #[derive(Debug)]
    struct Dropped;
    impl DroppedFile for Dropped {
        fn path(&self) -> &Path {
            Path::new("bad.ssd")
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            Ok(Vec::new())
        }
    }
    let mut rig = Rig::new();
    rig.log.lock().unwrap().refusal = Some("bad.ssd: too long".to_owned());
    rig.log.lock().unwrap().notices.push("hello".to_owned());
    rig.log.lock().unwrap().errors.push("full".to_owned());
    rig.input.dropped_files.push(Arc::new(Dropped));
    rig.run(5);
    assert_eq!(rig.requests(), [Request::Open("bad.ssd".into())]);
    assert!(rig.shows("hello") && rig.app.settings.recent.is_empty());
    rig.run(130);
    assert!(!rig.shows("hello") && rig.shows("full"));
    rig.click(&["bad.ssd: too long"]);
    assert!(!rig.shows("bad.ssd"));
    rig.click(&["Help", "Messages"]);
    assert!(rig.shows("hello") && rig.shows("bad.ssd: too long"));
    rig.click(&["Help", "Keyboard"]);
    rig.click_at(rig.find("Edit").unwrap() + Vec2::new(0.0, 8.0));
    assert!(rig.shows("Paste"), "no panel lies over the menus");
}

#[test]
fn media_are_inserted_and_ejected() {
    let mut rig = Rig::new();
    let (disc, tape) = (rig.file("a.dsd"), rig.file("b.uef"));
    rig.click(&["Media", "Insert in drive 0", "a.dsd", "Insert", "Media", "Insert a tape", "b.uef", "Insert"]);
    assert_eq!(rig.requests(), [Request::Insert(Place::Drive(0), disc), Request::Insert(Place::Deck, tape)]);
    assert!(rig.shows("a.dsd") && rig.shows("b.uef"));
    rig.click(&["Media", "Eject from drive 0", "Media", "Eject the tape"]);
    assert_eq!(rig.requests(), [Place::Drive(0), Place::Deck].map(Request::Eject));
    assert!(!rig.shows("a.dsd"));
    rig.click(&["Media", "Insert in drive 1", "a.dsd", "Insert", "Media"]);
    assert!(rig.shows("Drive 1: a.dsd") && rig.shows("Drive 0: empty"));
    rig.click(&["Eject from drive 1"]);
    assert!(rig.requests().ends_with(&[Request::Eject(Place::Drive(1))]) && !rig.shows("a.dsd"));
}

#[test]
fn a_listing_pasted_from_a_forum_is_typed_in_ascii() {
    let mut rig = Rig::new();
    rig.paste("[code]\n10 PRINT “=”;9–2↑3\n20 END:cls\nRUN\n[/code]");
    rig.tap(Key::CapsLock);
    assert!(rig.screen().contains(&"=1".to_owned()) && rig.shows("in the paste, line 3"), "{:?}", rig.screen());
}

#[test]
fn pasted_text_is_typed_and_the_lamps_follow_the_machine() {
    let mut rig = Rig::new();
    assert!(rig.is_lit("Caps lock") && !rig.is_lit("Shift lock") && !rig.is_lit("Tape"));
    rig.paste("PRINT 6*7é\r\n*MOTOR 1\r\n");
    rig.tap(Key::CapsLock);
    assert!(rig.screen().contains(&"42".to_owned()) && rig.shows("left out of the paste"));
    rig.click(&["Edit", "Copy the screen"]);
    assert!(rig.clipboard.borrow().contains(">PRINT 6*7\n        42\n"), "{:?}", rig.clipboard);
    assert!(!rig.is_lit("Caps lock") && rig.is_lit("Tape") && !rig.is_lit("Drive 0"));
}

#[test]
fn each_kind_of_break_is_told_apart_by_the_operating_system() {
    const LAST_BREAK: u16 = 0x028D;
    let mut rig = Rig::new();
    for (item, kind) in [("BREAK", 0), ("CTRL-BREAK", 2), ("SHIFT-BREAK", 0)] {
        rig.click(&["Machine", item]);
        rig.run(30);
        assert_eq!(rig.session(|session| session.machine().peek(LAST_BREAK)), kind, "{item}");
    }
    assert!(rig.is_lit("Drive 0"), "SHIFT-BREAK looks for a disc");
}

#[test]
fn a_choice_of_firmware_is_remembered_only_if_it_works() {
    let mut rig = Rig::new();
    rig.log.lock().unwrap().refusal = Some("no ROMs".to_owned());
    rig.click(&["Machine", "Acorn's firmware"]);
    assert_eq!(rig.saved_settings().firmware, None);
    rig.click(&["Machine", "Open firmware", "Machine", "Switch off and on"]);
    assert_eq!(rig.requests(), [Some(Roms::Acorn), Some(Roms::Open), None].map(Request::Restart));
    assert_eq!(rig.saved_settings().firmware, Some(Roms::Open));
}

#[test]
fn a_choice_of_machine_is_remembered_only_if_it_works_and_a_master_gets_its_keypad() {
    use beeblift_machine::Model::{B, Master};
    let mut rig = Rig::new();
    rig.log.lock().unwrap().refusal = Some("not found: MOS 3.20".to_owned());
    rig.click(&["Machine", "Master 128"]);
    assert!(rig.saved_settings().model == B && !rig.app.is_keypad_apart.get());
    rig.click(&["Machine", "Master 128", "Machine", "6502 second processor", "Machine", "Open firmware"]);
    let asked = [false, false, true].map(|tube| Request::Rebuild(crate::Hardware { model: Master, tube }));
    assert_eq!(rig.requests(), asked);
    assert_eq!((rig.saved_settings().model, rig.saved_settings().tube), (Master, true));
    assert!(rig.shows("Master 128, Tube") && rig.app.is_keypad_apart.get());
    rig.click(&["File", "Open…"]);
    assert!(!rig.app.is_keypad_apart.get(), "the chooser needs the digits");
}

#[test]
fn the_speed_is_set_and_measured() {
    let mut rig = Rig::new();
    rig.click(&["Speed", "0.25x"]);
    rig.run(55);
    assert!(rig.shows("0.25x") && rig.app.title == "beeblift - 0.25x");
    rig.click(&["Speed", "Pause"]);
    assert!(rig.cycles() == rig.cycles() && rig.shows("paused"));
    rig.click(&["Speed", "Maximum", "Speed", "Load tapes", "Speed", "Load discs"]);
    let saved = rig.saved_settings();
    assert_eq!((saved.speed, saved.fast_tape, saved.fast_disc, rig.app.pace.speed()), (0.25, false, true, Speed::Max));
}

#[test]
fn each_speed_is_the_pace_of_the_machine() {
    let mut rig = Rig::new();
    for (item, multiple) in [("0.25x", 0.25), ("0.5x", 0.5), ("2x", 2.0), ("4x", 4.0), ("10x", 10.0), ("Real", 1.0)] {
        rig.click(&["Speed", item]);
        let pace = rig.pace().unwrap();
        assert!((pace / multiple - 1.0).abs() < 0.01, "{item}: {pace}");
    }
    rig.click(&["Speed", "Maximum"]);
    assert_eq!(rig.pace(), None);
    rig.click(&["Speed", "Pause"]);
    assert_eq!(rig.pace(), Some(0.0));
    rig.click(&["Speed", "Go on"]);
    assert_eq!(rig.pace(), None);
}

#[test]
fn the_volume_and_mute_reach_the_sound_device() {
    let (mut rig, mut player) = Rig::with_sound();
    let mut swing = |rig: &mut Rig| {
        let mut samples = vec![0.0; crate::SAMPLE_RATE as usize];
        player.fill(&mut samples);
        rig.run(10);
        player.fill(&mut samples);
        samples.iter().fold(0.0, |most: f32, sample| most.max(sample.abs()))
    };
    rig.paste("SOUND 1,-15,89,255\n");
    rig.run(20);
    let full = swing(&mut rig);
    rig.click(&["Sound"]);
    rig.click_at(rig.find("Volume").unwrap() - Vec2::new(80.0, 0.0));
    let (ratio, gain) = (swing(&mut rig) / full, rig.saved_settings().gain());
    assert!(full > 0.01 && gain < 0.5 && (ratio / gain - 1.0).abs() < 0.1, "{full} {ratio} {gain}");
    if !rig.shows("Mute") {
        rig.click(&["Sound"]);
    }
    rig.click(&["Mute"]);
    assert_eq!(swing(&mut rig), 0.0);
}

#[test]
fn an_enlarged_picture_repeats_its_pixels_only_if_it_is_to_be_sharp() {
    let mut rig = Rig::new();
    rig.click(&["View", "Smooth", "View", "Full screen", "View"]);
    assert_eq!((rig.picture_width(), rig.saved_settings().scaling), (Frame::WIDTH, Scaling::Smooth));
    rig.click(&["Sharp"]);
    assert_eq!((rig.picture_width(), rig.saved_settings().scaling), (2 * Frame::WIDTH, Scaling::Sharp));
    rig.click(&["View", "Leave full screen"]);
    assert!(rig.commands.contains(&ViewportCommand::Fullscreen(false)) && rig.picture_width() == Frame::WIDTH);
}

#[test]
fn the_view_and_the_sound_are_set_and_remembered() {
    let mut rig = Rig::new();
    let meshes = |rig: &Rig| rig.shapes.iter().filter(|shape| matches!(shape, Shape::Mesh(_))).count();
    let plain = meshes(&rig);
    rig.click(&["View", "Scanlines"]);
    assert_eq!(meshes(&rig), plain + 1);
    rig.click(&["Sound", "Mute", "Sound"]);
    rig.click_at(rig.find("Volume").unwrap() - Vec2::new(80.0, 0.0));
    let saved = rig.saved_settings();
    assert!(saved.scaling == Scaling::Scanlines && saved.mute && (30..70).contains(&saved.volume), "{saved:?}");
}

#[test]
fn full_screen_hides_the_bars_until_the_pointer_moves() {
    let mut rig = Rig::new();
    rig.click(&["View", "Full screen"]);
    rig.run(110);
    assert!(rig.commands.contains(&ViewportCommand::Fullscreen(true)) && !rig.shows("File"));
    (1..5).for_each(|step| rig.send(Event::PointerMoved([step as f32 * 20.0, 200.0].into())));
    rig.click(&["File", "Save a screenshot", "File", "Quit"]);
    assert!(rig.requests() == [Request::Screenshot] && rig.commands.contains(&ViewportCommand::Close));
}

#[test]
fn an_errand_that_goes_back_in_time_tells_the_host() {
    let mut rig = Rig::new();
    let (then, snapshot) = rig.session(|session| (session.machine().cycles(), session.machine().snapshot()));
    let now = rig.session(move |session| {
        let now = session.machine().cycles();
        session.machine_mut().restore(&snapshot);
        now
    });
    assert_eq!(rig.log.lock().unwrap().journeys, [("leave", now), ("arrive", then)]);
}

#[test]
fn a_member_of_a_full_archive_is_chosen_from_a_list() {
    let mut rig = Rig::new();
    let archive = rig.file("all.zip");
    let member = |number| Request::Member { archive: archive.clone(), number, place: None };
    rig.log.lock().unwrap().refusal = Some("too many".to_owned());
    rig.log.lock().unwrap().alternatives = vec![("a.ssd".to_owned(), member(1)), ("b.ssd".to_owned(), member(2))];
    rig.click(&["File", "Open…", "all.zip", "Open", "b.ssd"]);
    assert_eq!(rig.requests(), [Request::Open(archive.clone()), member(2)]);
    assert!(!rig.shows("too many") && !rig.shows("a.ssd") && rig.saved_settings().recent == [archive]);
}

#[test]
fn the_machine_waits_for_a_member_to_be_chosen_by_keys_or_for_none() {
    let mut rig = Rig::new();
    let archive = rig.file("all.zip");
    let member = |number| Request::Member { archive: archive.clone(), number, place: None };
    let offer = |rig: &mut Rig| {
        rig.log.lock().unwrap().refusal = Some("too many".to_owned());
        rig.log.lock().unwrap().alternatives =
            (1..=3).map(|number| (format!("{number}.ssd"), member(number))).collect();
        rig.click(&["File", "Open…", "all.zip"]);
        rig.tap(Key::Enter);
        assert!(rig.requests() == [Request::Open(archive.clone())] && rig.cycles() == rig.cycles());
    };
    offer(&mut rig);
    rig.click(&["Cancel"]);
    assert!(rig.requests().is_empty() && rig.cycles() < rig.cycles());
    offer(&mut rig);
    [Key::ArrowDown; 4].into_iter().chain([Key::ArrowUp, Key::Enter]).for_each(|key| rig.tap(key));
    assert!(rig.requests() == [member(2)] && rig.cycles() < rig.cycles());
    assert_eq!(rig.screen().last().unwrap(), ">");
}
