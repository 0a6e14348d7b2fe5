//! The window's requests, on real files. Above all, no write is lost.

use std::fs;
use std::path::PathBuf;

use beeblift_machine::{CYCLES_PER_SECOND, Engine, Model};
use beeblift_media::tape::Tape;
use beeblift_window::{Hardware, Host, Place, Request};
use clap::Parser;

use super::*;
use crate::args::Cli;
use crate::setup::Setup;
use crate::writes::Policy;

struct Rig {
    desk: Desk<'static>,
    session: Session,
    folder: tempfile::TempDir,
}

impl Rig {
    /// BASIC, with the blank disc `a.ssd` in drive 0 and `b.ssd` to hand. Writes go to the images.
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut blank = vec![0; 2560];
        blank[0x106..0x108].copy_from_slice(&800u16.to_be_bytes());
        ["a.ssd", "b.ssd"].into_iter().for_each(|name| fs::write(folder.path().join(name), &blank).unwrap());
        let args = &Box::leak(Box::new(Cli::parse_from(["beeblift", "--firmware=open", "--writes=image"]))).run;
        let mut session = Setup::load(&Source::Nothing, &args.setup, Policy::Keep).unwrap().start(Engine::Interpreter);
        session.keep_past();
        let outputs =
            Box::leak(Box::new(Outputs::open(&args.outputs, false, &mut session, &mut Default::default()).unwrap()));
        let mut rig =
            Self { desk: Desk::new(&Source::Nothing, args, outputs, folder.path().to_owned()), session, folder };
        rig.ask(Request::Insert(Place::Drive(0), rig.path("a.ssd")));
        rig.command("");
        rig
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    #[track_caller]
    fn ask(&mut self, request: Request) {
        self.desk.perform(&mut self.session, &request).unwrap();
    }

    /// Types a line and lets it finish, with no chance for the desk to notice.
    fn command(&mut self, line: &str) {
        self.session.type_text(&format!("{line}\n"));
        self.session.run_until(self.session.machine().cycles() + 3 * CYCLES_PER_SECOND).unwrap();
    }

    fn save(&mut self, name: &str) {
        self.command(&format!("*SAVE {name} 2000 +10"));
    }

    /// Saves a long file of ones, and gets half way through saving twos over it.
    fn begin_second_save(&mut self) {
        for (fill, seconds) in [(1, 8), (2, 2)] {
            (0x2000..0x7000).for_each(|address| self.session.machine_mut().poke(address, fill));
            self.session.type_text("*SAVE DATA 2000 7000\n");
            self.session.run_until(self.session.machine().cycles() + seconds * CYCLES_PER_SECOND).unwrap();
            assert!(self.desk.after_slice(&mut self.session, &[]).is_continue());
        }
        let image = self.session.machine().disc(0).unwrap().to_image().unwrap();
        assert_eq!((image[0x200], image[0x51FF]), (2, 1));
    }

    fn finish(&mut self) {
        assert!(self.desk.after_slice(&mut self.session, &[]).is_continue());
        assert!(self.desk.outputs.writes.finish(self.session.machine(), None));
    }

    fn drive_0(&self) -> Option<String> {
        self.desk.inventory(&self.session).media[0].clone()
    }

    /// The names in an image's catalogue.
    fn files(&self, image: &str) -> Vec<String> {
        let image = fs::read(self.path(image)).unwrap();
        let names = image[8..][..usize::from(image[0x105])].chunks(8);
        names.map(|name| String::from_utf8_lossy(&name[..7]).trim_end().to_owned()).rev().collect()
    }
}

#[test]
fn writes_are_saved_before_a_disc_is_changed_ejected_or_left_for_another_program() {
    let mut rig = Rig::new();
    rig.save("ONE");
    rig.ask(Request::Insert(Place::Drive(0), rig.path("b.ssd")));
    assert_eq!(rig.files("a.ssd"), ["ONE"]);
    rig.command("*DISC");
    rig.save("TWO");
    rig.ask(Request::Restart(None));
    rig.save("THREE");
    rig.ask(Request::Open(rig.path("a.ssd")));
    assert_eq!(rig.files("b.ssd"), ["TWO", "THREE"]);
    rig.save("FOUR");
    rig.ask(Request::Eject(Place::Drive(0)));
    assert_eq!(rig.files("a.ssd"), ["ONE", "FOUR"]);
    assert!(rig.drive_0().is_none() && rig.session.machine().disc(0).is_none());
}

#[test]
fn a_save_in_progress_is_finished_whatever_takes_its_disc_away() {
    let endings: [fn(&mut Rig); 7] = [
        Rig::finish,
        |rig| rig.ask(Request::Eject(Place::Drive(0))),
        |rig| rig.ask(Request::Insert(Place::Drive(0), rig.path("b.ssd"))),
        |rig| rig.ask(Request::Open(rig.path("b.ssd"))),
        |rig| rig.ask(Request::Restart(None)),
        |rig| rig.ask(Request::LoadSlot(0)),
        |rig| rig.desk.leave(rig.session.machine()).unwrap(),
    ];
    for (number, ending) in endings.into_iter().enumerate() {
        let mut rig = Rig::new();
        let other = fs::read(rig.path("b.ssd")).unwrap();
        rig.ask(Request::SaveSlot(0));
        rig.begin_second_save();
        ending(&mut rig);
        assert!(fs::read(rig.path("a.ssd")).unwrap()[0x200..0x5200] == [2; 0x5000], "{number}");
        rig.command("");
        rig.finish();
        assert!(rig.files("a.ssd") == ["DATA"] && fs::read(rig.path("b.ssd")).unwrap() == other, "{number}");
    }
}

#[test]
fn a_recording_on_tape_is_finished_before_the_tape_is_ejected() {
    let mut rig = Rig::new();
    fs::write(rig.path("t.uef"), Tape::blank().to_uef()).unwrap();
    rig.ask(Request::Insert(Place::Deck, rig.path("t.uef")));
    rig.command("*TAPE\n*SAVE DATA 2000 2400\n");
    rig.ask(Request::Eject(Place::Deck));
    let tape = Tape::from_image("t.uef", &fs::read(rig.path("t.uef")).unwrap()).unwrap();
    assert_eq!(tape.blocks().iter().filter(|block| block.is_intact).count(), 4);
}

#[test]
fn writing_that_does_not_end_is_an_error_that_stays() {
    notices::collect();
    let mut rig = Rig::new();
    rig.command("10 *SAVE DATA 2000 7000\n20 GOTO 10\nRUN");
    rig.finish();
    assert!(rig.desk.take_errors().iter().any(|error| error.contains("a file on it may be incomplete")));
}

#[test]
fn a_save_is_on_the_hosts_disk_as_soon_as_the_window_is_paused() {
    let mut rig = Rig::new();
    rig.session.type_text("*SAVE ONE 2000 +10\n");
    rig.session.wait_until(3 * CYCLES_PER_SECOND, |machine| machine.screen_text().ends_with("+10\n>")).unwrap();
    for expected in [&[][..], &["ONE"]] {
        assert!(rig.desk.after_slice(&mut rig.session, &[]).is_continue());
        assert_eq!(rig.files("a.ssd"), expected);
    }
}

#[test]
fn slots_go_by_contents_and_those_of_the_first_release_still_load() {
    let mut rig = Rig::new();
    for (folder, title) in [("one", b'1'), ("two", b'2'), ("moved", b'1')] {
        let mut image = fs::read(rig.path("b.ssd")).unwrap();
        image[0] = title;
        fs::create_dir(rig.path(folder)).unwrap();
        fs::write(rig.path(folder).join("disc.ssd"), image).unwrap();
    }
    let open = |rig: &mut Rig, folder: &str| {
        rig.ask(Request::Open(rig.path(folder).join("disc.ssd")));
        rig.desk.inventory(&rig.session).slots.map(|time| time.is_some())
    };
    let loaded = |rig: &mut Rig, slot| {
        rig.ask(Request::LoadSlot(slot));
        rig.session.machine().disc(0).unwrap().sector(0, 0, 0).unwrap()[0]
    };
    rig.ask(Request::SaveState(rig.path("states/disc-2.state")));
    let old = fs::read(rig.path("states/disc-2.state")).unwrap();
    for folder in ["one", "two"] {
        assert_eq!(open(&mut rig, folder)[..2], [false, true]);
        rig.ask(Request::SaveSlot(0));
    }
    assert!(rig.path("states/v2/disc-9d2c46466a9ea9e1-1.state").exists());
    rig.ask(Request::SaveSlot(1));
    assert_eq!([loaded(&mut rig, 0), loaded(&mut rig, 1)], *b"22");
    open(&mut rig, "moved");
    assert_eq!([loaded(&mut rig, 0), loaded(&mut rig, 1)], [b'1', 0]);
    assert!(fs::read(rig.path("states/disc-2.state")).unwrap() == old);
}

#[test]
fn a_disc_and_its_file_go_along_to_another_model() {
    let mut rig = Rig::new();
    rig.save("ONE");
    let model_a = Hardware { model: Model::A, tube: false };
    rig.ask(Request::Rebuild(model_a));
    rig.save("TWO");
    rig.ask(Request::Open(rig.path("b.ssd")));
    assert_eq!(rig.files("a.ssd"), ["ONE", "TWO"]);
    assert_eq!(rig.desk.inventory(&rig.session).hardware, model_a);
}

#[test]
fn a_bad_file_changes_nothing() {
    let mut rig = Rig::new();
    let hash = rig.session.machine().state_hash();
    ["bad.hfe", "bad.state"].into_iter().for_each(|name| fs::write(rig.path(name), "nonsense").unwrap());
    for (request, cause) in [
        (Request::Open(rig.path("bad.hfe")), "bad.hfe"),
        (Request::Open(rig.path("bad.state")), "bad.state"),
        (Request::Insert(Place::Deck, rig.path("b.ssd")), "not a tape"),
        (Request::LoadSlot(1), "slot 2 is empty"),
        (Request::SaveState(rig.path("a.ssd")), "would overwrite a disc"),
    ] {
        let error = rig.desk.perform(&mut rig.session, &request).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!((rig.session.machine().state_hash(), rig.drive_0().unwrap().as_str()), (hash, "a.ssd"));
}

#[test]
fn a_disc_rewound_to_before_a_write_is_never_saved_over_it() {
    let mut rig = Rig::new();
    let before = rig.session.machine().cycles();
    // Text that was owed at that very cycle would be typed again.
    rig.session.run_until(before + CYCLES_PER_SECOND).unwrap();
    rig.save("ONE");
    rig.desk.leave(rig.session.machine()).unwrap();
    rig.session.rewind_to(before);
    rig.desk.arrive(rig.session.machine());
    rig.save("TWO");
    rig.finish();
    assert_eq!([rig.files("a.ssd"), rig.files("restored/restored-disc-1.ssd")], [["ONE"], ["TWO"]]);
}

#[test]
fn a_disc_in_a_state_goes_on_to_its_file_only_if_the_two_match() {
    let mut rig = Rig::new();
    rig.ask(Request::SaveSlot(0));
    rig.save("ONE");
    rig.ask(Request::SaveState(rig.path("later.state")));
    rig.ask(Request::LoadSlot(0));
    assert_eq!(rig.drive_0().unwrap(), "restored-disc-1.ssd");
    assert_eq!(rig.desk.inventory(&rig.session).slots.map(|time| time.is_some())[..2], [true, false]);
    rig.ask(Request::Open(rig.path("later.state")));
    rig.save("TWO");
    rig.finish();
    assert_eq!(rig.files("a.ssd"), ["ONE", "TWO"]);
}

#[test]
fn a_recording_that_is_cut_short_is_kept_and_its_writes_reach_no_file_when_played() {
    let mut rig = Rig::new();
    rig.session.start_recording();
    rig.ask(Request::Insert(Place::Drive(0), rig.path("b.ssd")));
    rig.save("ONE");
    let (end, hash) = (rig.session.machine().cycles(), rig.session.machine().state_hash());
    rig.ask(Request::Restart(None));
    rig.ask(Request::Open(rig.path("replays/BASIC-1.replay")));
    rig.session.run_until(end).unwrap();
    assert_eq!(rig.session.machine().state_hash(), hash);
    rig.finish();
    assert!(rig.files("a.ssd").is_empty() && rig.files("b.ssd") == ["ONE"]);
}

#[test]
fn screenshots_are_numbered() {
    let mut rig = Rig::new();
    rig.session.machine_mut().set_drawing(true);
    rig.session.run_until(rig.session.machine().cycles() + CYCLES_PER_SECOND / 10).unwrap();
    (0..2).for_each(|_| rig.ask(Request::Screenshot));
    assert!(fs::read(rig.path("screenshots/BASIC-2.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn a_full_archive_offers_its_members() {
    let mut rig = Rig::new();
    let mut zip = zip::ZipWriter::new(fs::File::create(rig.path("all.zip")).unwrap());
    for name in ["x.ssd", "y.ssd", "z.ssd"] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::copy(&mut fs::File::open(rig.path("b.ssd")).unwrap(), &mut zip).unwrap();
    }
    zip.finish().unwrap();
    let request = Request::Open(rig.path("all.zip"));
    assert!(rig.desk.perform(&mut rig.session, &request).is_err());
    let (name, request) = rig.desk.take_alternatives().remove(1);
    rig.ask(request);
    assert_eq!(
        [Some(name), rig.drive_0(), rig.desk.inventory(&rig.session).name],
        ["y.ssd"; 3].map(|name| Some(name.to_owned()))
    );
}
