//! The real app and emulator with no window or thread, found and clicked by the text that is drawn.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Mutex;
use std::time::{Instant, SystemTime};

use beeblift_machine::session::Session;
use beeblift_machine::{CYCLES_PER_SECOND, Config, Engine, Firmware, Machine};
use eframe::App as _;
use eframe::egui::{Modifiers, PointerButton, Pos2, Rect, Shape, ViewportId};

use super::super::status_bar::LIT;
use super::super::*;
use crate::audio::{Feed, queue};
use crate::emulator::{Emulator, Next};
use crate::{Host, Place, Roms, link};

const FRAME: Duration = Duration::from_millis(20);

/// What the host has been asked, and what it is to say.
#[derive(Default)]
pub struct Log {
    pub requests: Vec<Request>,
    /// "leave" and "arrive", with the machine's cycle.
    pub journeys: Vec<(&'static str, u64)>,
    pub inventory: Inventory,
    pub notices: Vec<String>,
    pub errors: Vec<String>,
    pub refusal: Option<String>,
    pub alternatives: Vec<(String, Request)>,
}

struct Recorder(Arc<Mutex<Log>>);

pub fn basic() -> Session {
    Session::new(Machine::new(Config { engine: Engine::Interpreter, ..Config::new(Firmware::open()) }))
}

impl Host for Recorder {
    fn after_slice(&mut self, _: &mut Session, _: &[f32]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn perform(&mut self, session: &mut Session, request: &Request) -> Result<(), String> {
        let log = &mut *self.0.lock().unwrap();
        log.requests.push(request.clone());
        log.refusal.take().map_or(Ok(()), Err)?;
        let index = |place| Place::ALL.iter().position(|known| known == place).unwrap();
        let name = |path: &Path| Some(path.file_name().unwrap().to_string_lossy().into_owned());
        match request {
            Request::Open(path) if path.ends_with("BASIC.replay") => {
                session.play(&std::fs::read(path).unwrap()).unwrap()
            }
            Request::SaveRecording(path) => std::fs::write(path, session.stop_recording().unwrap()).unwrap(),
            Request::SaveSlot(slot) => log.inventory.slots[*slot] = Some(SystemTime::now()),
            Request::Open(path) => (*session, log.inventory.name) = (basic(), name(path)),
            Request::Restart(roms) => (*session, log.inventory.roms) = (basic(), roms.or(Some(Roms::Open))),
            Request::Rebuild(hardware) => (*session, log.inventory.hardware) = (basic(), *hardware),
            Request::Insert(place, path) => log.inventory.media[index(place)] = name(path),
            Request::Eject(place) => log.inventory.media[index(place)] = None,
            _ => {}
        }
        Ok(())
    }

    fn take_alternatives(&mut self) -> Vec<(String, Request)> {
        std::mem::take(&mut self.0.lock().unwrap().alternatives)
    }

    fn leave(&mut self, machine: &Machine) -> Result<(), String> {
        self.0.lock().unwrap().journeys.push(("leave", machine.cycles()));
        Ok(())
    }

    fn arrive(&mut self, machine: &Machine) {
        self.0.lock().unwrap().journeys.push(("arrive", machine.cycles()));
    }

    fn inventory(&self, _: &Session) -> Inventory {
        self.0.lock().unwrap().inventory.clone()
    }

    fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap().notices)
    }

    fn take_errors(&mut self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap().errors)
    }
}

impl Clipboard for Rc<RefCell<String>> {
    fn get(&mut self) -> Result<String, String> {
        Ok(self.borrow().clone())
    }

    fn set(&mut self, text: String) -> Result<(), String> {
        self.replace(text);
        Ok(())
    }
}

pub struct Rig {
    pub app: App,
    emulator: Emulator<'static>,
    context: Context,
    now: Instant,
    frames: u32,
    pub log: Arc<Mutex<Log>>,
    pub clipboard: Rc<RefCell<String>>,
    pub folder: tempfile::TempDir,
    /// For the next frame.
    pub input: RawInput,
    pub shapes: Vec<Shape>,
    /// All that the app has asked of the window system.
    pub commands: Vec<ViewportCommand>,
    is_full_screen: bool,
}

impl Rig {
    /// A machine at BASIC's prompt.
    pub fn new() -> Self {
        Self::with_feed(None)
    }

    /// The same, and the sound device's end of its queue.
    pub fn with_sound() -> (Self, queue::Player) {
        let (feed, player) = queue::new();
        (Self::with_feed(Some(feed)), player)
    }

    fn with_feed(feed: Option<Feed>) -> Self {
        let (context, folder, log) = (Context::default(), tempfile::tempdir().unwrap(), Arc::<Mutex<Log>>::default());
        let settings_file = Some(folder.path().join("settings.toml"));
        let options = Options { settings_file, ..Options::new(Settings::default()) };
        let (window_end, emulator_end) = link::new(context.clone());
        let (mut app, clipboard) =
            (App::new(&context, window_end, &options, Rc::default()), Rc::<RefCell<String>>::default());
        (app.clipboard, app.folder) = (Box::new(clipboard.clone()), Some(folder.path().to_owned()));
        let (session, host) = (Box::leak(Box::new(basic())), Box::leak(Box::new(Recorder(log.clone()))));
        let mut rig = Self {
            app,
            emulator: Emulator::new(session, host, &options, emulator_end, feed),
            context,
            now: Instant::now(),
            frames: 0,
            log,
            clipboard,
            folder,
            input: RawInput::default(),
            shapes: Vec::new(),
            commands: Vec::new(),
            is_full_screen: false,
        };
        rig.run(40);
        rig
    }

    /// Runs both sides for some fiftieths of a second.
    pub fn run(&mut self, frames: u32) {
        for _ in 0..frames {
            (self.now, self.frames) = (self.now + FRAME, self.frames + 1);
            self.emulator.turn(self.now).unwrap();
            let mut input = std::mem::take(&mut self.input);
            let size = if self.is_full_screen { FIRST_SIZE * 1.5 } else { FIRST_SIZE };
            input.screen_rect = Some(Rect::from_min_size(Pos2::ZERO, size));
            input.time = Some((FRAME * self.frames).as_secs_f64());
            input.viewports.entry(ViewportId::ROOT).or_default().fullscreen = Some(self.is_full_screen);
            self.app.raw_input_hook(&self.context, &mut input);
            let mut frame = eframe::Frame::_new_kittest();
            let mut output = self.context.run_ui(input, |ui| {
                self.app.logic(ui.ctx(), &mut frame);
                self.app.ui(ui, &mut frame);
            });
            output.textures_delta.clear();
            self.shapes = output.shapes.into_iter().map(|clipped| clipped.shape).collect();
            for command in output.viewport_output.into_values().flat_map(|viewport| viewport.commands) {
                if let ViewportCommand::Fullscreen(is_on) = command {
                    self.is_full_screen = is_on;
                }
                self.commands.push(command);
            }
        }
    }

    /// The multiple of real speed on a host that is as fast as it needs to be, or `None` if the machine never rests.
    pub fn pace(&mut self) -> Option<f64> {
        const FRAMES: u32 = 5;
        let start = self.catch_up()?;
        self.now += FRAME * FRAMES;
        let cycles = self.catch_up()? - start;
        Some(cycles as f64 / CYCLES_PER_SECOND as f64 / (FRAME * FRAMES).as_secs_f64())
    }

    /// The cycle at which the machine rests while the clock stands still, if it does.
    fn catch_up(&mut self) -> Option<u64> {
        const MOST_TURNS: usize = 40;
        (0..MOST_TURNS).find(|_| self.emulator.turn(self.now).unwrap() != Next::Run)?;
        let (sender, receiver) = std::sync::mpsc::channel();
        self.app.link.run(move |session| sender.send(session.machine().cycles()).unwrap());
        self.emulator.turn(self.now).unwrap();
        receiver.try_recv().ok()
    }

    /// How many pixels across the picture's texture has.
    pub fn picture_width(&self) -> usize {
        let textures = self.context.tex_manager();
        let textures = textures.read();
        textures.allocated().find(|(_, texture)| texture.name == "picture").unwrap().1.resolution[0]
    }

    /// The middle of the topmost text that starts with `label`.
    pub fn find(&self, label: &str) -> Option<Pos2> {
        let texts = || {
            self.shapes.iter().rev().filter_map(|shape| match shape {
                Shape::Text(text) => Some((text.galley.text(), text.visual_bounding_rect().center())),
                _ => None,
            })
        };
        let found = texts().find(|(text, _)| *text == label).or(texts().find(|(text, _)| text.starts_with(label)));
        found.map(|(_, place)| place)
    }

    pub fn shows(&self, label: &str) -> bool {
        self.find(label).is_some()
    }

    pub fn is_lit(&self, lamp: &str) -> bool {
        let label = self.find(lamp).unwrap();
        let lamps = self.shapes.iter().filter_map(|shape| match shape {
            Shape::Circle(circle) if circle.center.x < label.x => Some(circle),
            _ => None,
        });
        lamps.min_by_key(|circle| circle.center.distance(label) as u32).unwrap().fill == LIT
    }

    /// Clicks each label in turn.
    pub fn click(&mut self, labels: &[&str]) {
        for label in labels {
            self.click_at(self.find(label).unwrap_or_else(|| panic!("{label:?} is not shown")));
        }
    }

    pub fn click_at(&mut self, pos: Pos2) {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        self.send(Event::PointerMoved(pos));
        [true, false]
            .into_iter()
            .for_each(|pressed| self.send(Event::PointerButton { pos, button, pressed, modifiers }));
        self.run(4);
    }

    pub fn send(&mut self, event: Event) {
        self.input.events.push(event);
        self.run(1);
    }

    /// Presses or releases a key, with the text that a letter gives.
    pub fn set_key(&mut self, key: Key, modifiers: Modifiers, pressed: bool) {
        self.input.events.push(Event::Key { key, physical_key: Some(key), pressed, repeat: false, modifiers });
        if pressed && key.name().len() == 1 {
            self.input.events.push(Event::Text(key.name().to_lowercase()));
        }
        self.run(4);
    }

    pub fn tap(&mut self, key: Key) {
        [true, false].into_iter().for_each(|pressed| self.set_key(key, Modifiers::NONE, pressed));
    }

    pub fn paste(&mut self, text: &str) {
        self.clipboard.replace(text.to_owned());
        self.click(&["Edit", "Paste"]);
        self.run(15);
    }

    /// Looks at the session as a panel would.
    pub fn session<T: Send + 'static>(&mut self, look: impl FnOnce(&mut Session) -> T + Send + 'static) -> T {
        let (sender, receiver) = std::sync::mpsc::channel();
        self.app.link.run(move |session| sender.send(look(session)).unwrap());
        self.run(1);
        receiver.try_recv().unwrap()
    }

    pub fn cycles(&mut self) -> u64 {
        self.session(|session| session.machine().cycles())
    }

    /// The lines of the mode 7 screen that are not blank.
    pub fn screen(&mut self) -> Vec<String> {
        let bytes = self.session(|session| session.machine().ram()[0x7C00..][..1000].to_vec());
        let lines = bytes.chunks(40).map(|line| String::from_utf8_lossy(line).trim().to_owned());
        lines.filter(|line| !line.is_empty()).collect()
    }

    pub fn requests(&self) -> Vec<Request> {
        std::mem::take(&mut self.log.lock().unwrap().requests)
    }

    pub fn saved_settings(&self) -> Settings {
        Settings::load(&self.folder.path().join("settings.toml")).unwrap()
    }

    /// Makes an empty file, and any folder for it.
    pub fn file(&self, name: &str) -> PathBuf {
        let path = self.folder.path().canonicalize().unwrap().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, "").unwrap();
        path
    }
}
