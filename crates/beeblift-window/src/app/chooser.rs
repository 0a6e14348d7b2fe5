//! A file chooser drawn in the window, so that it needs nothing of the desktop.

use std::path::{Path, PathBuf};
use std::{env, fs};

use eframe::egui::{Button, Context, Id, Key, Label, Modal, ScrollArea, TextEdit, Ui};

use crate::Place;

const WIDTH: f32 = 520.0;
const LIST_HEIGHT: f32 = 300.0;
/// The room that all but the list takes.
const SURROUND: f32 = 170.0;

/// What a file is being chosen for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Open,
    Insert(Place),
    Load,
    SaveState,
    SaveRecording,
}

impl Purpose {
    /// The heading, and the word on the button.
    fn words(self) -> (String, &'static str) {
        match self {
            Self::Open => ("Open a disc, tape or listing".to_owned(), "Open"),
            Self::Insert(Place::Drive(drive)) => (format!("Insert a disc in drive {drive}"), "Insert"),
            Self::Insert(Place::Deck) => ("Insert a tape".to_owned(), "Insert"),
            Self::Load => ("Load a state or replay".to_owned(), "Load"),
            Self::SaveState => ("Save the state".to_owned(), "Save"),
            Self::SaveRecording => ("Save the recording".to_owned(), "Save"),
        }
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Open => &[
                "ssd", "dsd", "adf", "adl", "adm", "ads", "hfe", "uef", "csw", "bas", "bbc", "txt", "zip", "gz",
                "state", "replay",
            ],
            Self::Insert(Place::Drive(_)) => &["ssd", "dsd", "adf", "adl", "adm", "ads", "hfe", "zip", "gz"],
            Self::Insert(Place::Deck) => &["uef", "csw", "zip", "gz"],
            Self::Load => &["state", "replay"],
            Self::SaveState => &["state"],
            Self::SaveRecording => &["replay"],
        }
    }

    /// The extension of the file that is to be written, if one is.
    fn new_extension(self) -> Option<&'static str> {
        self.extensions().first().copied().filter(|_| matches!(self, Self::SaveState | Self::SaveRecording))
    }
}

pub(super) enum Answer {
    Chosen(PathBuf),
    Cancelled,
}

struct Entry {
    path: PathBuf,
    name: String,
    is_folder: bool,
}

pub(super) struct Chooser {
    pub purpose: Purpose,
    folder: PathBuf,
    entries: Vec<Entry>,
    /// A name, a part of one or a path.
    typed: String,
    /// An index into [`Self::matches`].
    selected: Option<usize>,
    shows_all: bool,
    problem: Option<String>,
    /// The name offered for a new file.
    suggestion: Option<String>,
    /// A file that the user has been warned would be replaced.
    doomed: Option<PathBuf>,
}

impl Chooser {
    /// Starts in `folder` if that is still there, and else in the working folder. A new file is named after `stem`.
    pub fn new(purpose: Purpose, folder: Option<&Path>, stem: &str) -> Self {
        let folder = folder.filter(|folder| folder.is_dir()).map(Path::to_owned).or_else(|| env::current_dir().ok());
        let folder = folder.unwrap_or_default();
        let mut chooser = Self {
            purpose,
            folder: folder.clone(),
            entries: Vec::new(),
            typed: String::new(),
            selected: None,
            shows_all: false,
            problem: None,
            suggestion: purpose.new_extension().map(|extension| format!("{stem}.{extension}")),
            doomed: None,
        };
        chooser.enter(&folder);
        chooser
    }

    fn enter(&mut self, folder: &Path) {
        let listing = match fs::read_dir(folder) {
            Ok(listing) => listing,
            Err(error) => return self.problem = Some(format!("cannot read {}: {error}", folder.display())),
        };
        let entries = listing.flatten().map(|entry| Entry {
            name: entry.file_name().to_string_lossy().into_owned(),
            is_folder: entry.path().is_dir(),
            path: entry.path(),
        });
        self.entries = entries.collect();
        self.entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
        self.folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
        (self.typed, self.selected, self.problem) = (String::new(), None, None);
    }

    /// The entries that suit the purpose and hold what has been typed.
    fn matches(&self) -> Vec<&Entry> {
        let typed = self.typed.to_lowercase();
        let suits = |entry: &Entry| {
            let extension = entry.path.extension().unwrap_or_default();
            let is_known = self.purpose.extensions().iter().any(|known| extension.eq_ignore_ascii_case(known));
            self.shows_all || !entry.name.starts_with('.') && (entry.is_folder || is_known)
        };
        self.entries.iter().filter(|entry| suits(entry) && entry.name.to_lowercase().contains(&typed)).collect()
    }

    /// What the button would take: the selection, else the typed path, else the only match.
    fn candidate(&self) -> Option<PathBuf> {
        let matches = self.matches();
        if let Some(entry) = self.selected.and_then(|index| matches.get(index)) {
            return Some(entry.path.clone());
        }
        let typed = match (Path::new(&self.typed).strip_prefix("~"), env::home_dir()) {
            _ if self.typed.is_empty() => return self.suggestion.as_ref().map(|name| self.folder.join(name)),
            (Ok(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(&self.typed),
        };
        Some(match matches[..] {
            [only] if !typed.exists() && self.suggestion.is_none() => only.path.clone(),
            _ => typed,
        })
    }

    fn accept(&mut self) -> Option<Answer> {
        let path = self.candidate()?;
        if path.is_dir() {
            self.enter(&path);
        } else if let Some(extension) = self.purpose.new_extension() {
            // With an extension of its own, a state cannot be saved over a disc by a slip.
            let has_extension = path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension));
            let path = if has_extension { path } else { path.with_added_extension(extension) };
            if !path.exists() || self.doomed.as_ref() == Some(&path) {
                return Some(Answer::Chosen(path));
            }
            (self.problem, self.doomed) = (Some(format!("{} already exists", path.display())), Some(path));
        } else if path.exists() {
            return Some(Answer::Chosen(path));
        } else {
            self.problem = Some(format!("there is no {}", path.display()));
        }
        None
    }

    pub fn show(&mut self, context: &Context) -> Option<Answer> {
        let modal = Modal::new(Id::unique("chooser")).show(context, |ui| self.contents(ui));
        let is_dismissed = modal.should_close();
        modal.inner.or(is_dismissed.then_some(Answer::Cancelled))
    }

    fn contents(&mut self, ui: &mut Ui) -> Option<Answer> {
        let (heading, verb) = self.purpose.words();
        self.doomed.take_if(|_| self.problem.is_none());
        let verb = if self.doomed.is_some() { "Replace" } else { verb };
        let screen = ui.ctx().content_rect().size();
        ui.set_width(WIDTH.min(screen.x * 0.9));
        ui.heading(heading);
        ui.horizontal(|ui| {
            for (label, folder) in [("Up", self.folder.parent().map(Path::to_owned)), ("Home", env::home_dir())] {
                if ui.add_enabled(folder.is_some(), Button::new(label)).clicked() {
                    self.enter(&folder.unwrap_or_default());
                }
            }
            ui.add(Label::new(self.folder.display().to_string()).truncate());
        });
        ui.separator();
        let mut is_accepted = self.list(ui, (screen.y - SURROUND).clamp(20.0, LIST_HEIGHT));
        ui.separator();
        let hint = self.suggestion.as_deref().unwrap_or("Type a name, a part of one, or a path");
        let field = ui.add(TextEdit::singleline(&mut self.typed).hint_text(hint).desired_width(f32::INFINITY));
        if field.changed() {
            (self.selected, self.problem) = (None, None);
        }
        if !field.has_focus() {
            field.request_focus();
        }
        if let Some(problem) = &self.problem {
            ui.colored_label(ui.visuals().warn_fg_color, problem);
        }
        is_accepted |= ui.input(|input| input.key_pressed(Key::Enter));
        let buttons = ui.horizontal(|ui| {
            is_accepted |= ui.add_enabled(self.candidate().is_some(), Button::new(verb)).clicked();
            let is_cancelled = ui.button("Cancel").clicked();
            if ui.checkbox(&mut self.shows_all, "Show all files").changed() {
                self.selected = None;
            }
            is_cancelled
        });
        if is_accepted { self.accept() } else { buttons.inner.then_some(Answer::Cancelled) }
    }

    /// Says whether the selection is to be taken: a folder at a click, and a file at a double click.
    fn list(&mut self, ui: &mut Ui, height: f32) -> bool {
        let (matches, row_height) = (self.matches(), ui.spacing().interact_size.y);
        let (mut selected, mut is_accepted) = (self.selected, false);
        if ui.input(|input| input.key_pressed(Key::ArrowDown)) {
            selected = selected.map_or(Some(0), |index| Some(index + 1)).min(matches.len().checked_sub(1));
        } else if ui.input(|input| input.key_pressed(Key::ArrowUp)) {
            selected = selected.map(|index| index.saturating_sub(1));
        }
        let mut area = ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
        if let Some(index) = selected.filter(|_| selected != self.selected) {
            let offset = index as f32 * (row_height + ui.spacing().item_spacing.y) - height / 2.0;
            area = area.vertical_scroll_offset(offset.max(0.0));
        }
        area.min_scrolled_height(height).max_height(height).show_rows(ui, row_height, matches.len(), |ui, rows| {
            for (index, entry) in matches.iter().enumerate().take(rows.end).skip(rows.start) {
                let name = if entry.is_folder { format!("{}/", entry.name) } else { entry.name.clone() };
                let button = Button::selectable(selected == Some(index), name).right_text("").truncate();
                let response = ui.add_sized([ui.available_width(), row_height], button);
                if response.clicked() {
                    // The second click of a double one on a folder must not take what is then under the pointer.
                    let is_repeat = response.double_clicked() || response.triple_clicked();
                    is_accepted = if is_repeat { selected == Some(index) } else { entry.is_folder };
                    selected = Some(index);
                }
            }
        });
        if selected != self.selected {
            (self.selected, self.problem) = (selected, None);
        }
        is_accepted
    }
}
