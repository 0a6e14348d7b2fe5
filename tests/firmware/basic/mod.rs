//! BASIC. Each case runs on the open firmware, and on Acorn's too if it is present.

mod assembler;
mod editor;
mod expressions;
mod flow;
mod io;
mod maths;
mod random_expressions;
mod random_programs;
mod reals;
mod statements;
mod strings;
mod workspace;

use beeblift_machine::session::{Reason, Session, Style, Until};
use beeblift_machine::{CYCLES_PER_SECOND, Config, Engine, Firmware, Machine};
use beeblift_media::dfs::{Image, Side};
use beeblift_media::disc::Disc;

use crate::images::{ACORN, Images, OPEN};

/// A machine at BASIC's prompt, with a blank disc in drive 0.
pub struct Basic {
    pub session: Session,
}

/// Runs a case on each firmware that is present, Acorn's first.
pub fn on_each(case: impl Fn(&mut Basic)) {
    on_each_with(|_| (), case);
}

/// The same, with a chance to change the machine before it is switched on.
pub fn on_each_with(fit: impl Fn(&mut Config), case: impl Fn(&mut Basic)) {
    for images in ACORN.iter().chain([&*OPEN]) {
        eprintln!("on the {} firmware", images.name);
        case(&mut Basic::fitted(images, &fit));
    }
}

/// Checks what each line prints when typed, one after another on the same machine. See [`Basic::enter`].
#[track_caller]
pub fn check(cases: &[(&str, &str)]) {
    on_each(|basic| cases.iter().for_each(|(line, printed)| assert_eq!(basic.enter(line), *printed, "{line}")));
}

/// Checks what each program prints. See [`Basic::run`].
#[track_caller]
pub fn check_programs(cases: &[(&str, &str)]) {
    on_each(|basic| cases.iter().for_each(|(listing, printed)| assert_eq!(basic.run(listing), *printed, "{listing}")));
}

impl Basic {
    pub fn new(images: &Images) -> Self {
        Self::fitted(images, |_| ())
    }

    fn fitted(images: &Images, fit: impl Fn(&mut Config)) -> Self {
        let firmware = Firmware::model_b(&images.os, &images.basic, &images.dfs).unwrap();
        let mut config = Config { engine: Engine::Interpreter, ..Config::new(firmware) };
        fit(&mut config);
        let mut machine = Machine::new(config);
        let mut blank = Image::blank("blank.ssd", 80).unwrap();
        blank.store(0, Side::blank(80)).unwrap();
        machine.insert_disc(0, Disc::from_image("blank.ssd", blank.bytes().unwrap()).unwrap());
        let mut basic = Self { session: Session::new(machine) };
        basic.session.record_transcript(Style::Plain);
        basic.wait();
        basic
    }

    /// Runs until a line is awaited and nothing is left to type, and gives all that was printed.
    #[track_caller]
    pub fn wait(&mut self) -> String {
        let limit = self.session.machine().cycles() + 60 * CYCLES_PER_SECOND;
        self.session.stop_when(Until { prompt: true, cycle: Some(limit), ..Until::default() });
        let reason = self.session.run_until(limit).unwrap();
        let printed = self.session.take_transcript();
        assert_eq!(reason, Some(Reason::Prompt), "after {printed:?}");
        printed
    }

    /// Types a line, and any more after newlines. Gives what follows the echo of the first, without the last prompt or
    /// any newlines at either end.
    #[track_caller]
    pub fn enter(&mut self, lines: &str) -> String {
        self.session.type_text(&format!("{lines}\n"));
        let printed = self.wait();
        tidy(printed.split_once('\n').map_or("", |(_, rest)| rest))
    }

    /// Loads and runs a listing, whose line numbers may be left out, and gives what it prints as [`Self::enter`] does.
    #[track_caller]
    pub fn run(&mut self, listing: &str) -> String {
        self.session.load_listing(beeblift_media::basic::tokenise(listing.as_bytes()).unwrap(), true);
        tidy(&self.wait())
    }
}

fn tidy(printed: &str) -> String {
    printed.strip_suffix('>').unwrap_or(printed).trim_matches('\n').to_owned()
}
