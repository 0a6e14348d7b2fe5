//! The help panel: the BBC Micro's keyboard, with the host key for each key. A click remaps one.

use beeblift_machine::Key;
use beeblift_machine::session::Button;
use eframe::egui::{
    Align2, Color32, Context, Event, FontId, Id, Key as HostKey, RawInput, Rect, Role, Sense, Slider, Stroke,
    StrokeKind, Ui, WidgetInfo, vec2,
};

use super::settings::{Place, Target};
use super::{Mode, Settings, Shortcut, layout, shortcuts};
use crate::gamepad::{Control, PadSettings, Usage};

/// Each row's indent and keys. A key is one unit wide, unless a width follows its name.
const ROWS: [(f32, &str); 6] = [
    (2.5, "F0 F1 F2 F3 F4 F5 F6 F7 F8 F9 BREAK"),
    (0.25, "ESCAPE 1 2 3 4 5 6 7 8 9 0 - ^ \\ LEFT RIGHT"),
    (0.25, "TAB=1.5 Q W E R T Y U I O P @ [ _ UP DOWN"),
    (0.0, "CAPS_LOCK CTRL A S D F G H J K L ; : ] RETURN=2"),
    (0.0, "SHIFT_LOCK SHIFT=1.5 Z X C V B N M , . / SHIFT=1.5 DELETE COPY"),
    (3.5, "SPACE=8"),
];
const MAIN_WIDTH: f32 = 16.75;
/// The Master's keypad, from the second row down.
const KEYPAD_ROWS: [&[Key]; 5] = [
    &[Key::KEYPAD_PLUS, Key::KEYPAD_MINUS, Key::KEYPAD_SLASH, Key::KEYPAD_STAR],
    &[Key::KEYPAD_7, Key::KEYPAD_8, Key::KEYPAD_9, Key::KEYPAD_HASH],
    &[Key::KEYPAD_4, Key::KEYPAD_5, Key::KEYPAD_6, Key::KEYPAD_DELETE],
    &[Key::KEYPAD_1, Key::KEYPAD_2, Key::KEYPAD_3, Key::KEYPAD_COMMA],
    &[Key::KEYPAD_0, Key::KEYPAD_FULL_STOP, Key::KEYPAD_RETURN],
];
const KEYPAD_LEFT: f32 = 17.0;
const FULL_WIDTH: f32 = KEYPAD_LEFT + 4.0;
const LARGEST_KEY: f32 = 48.0;
const SMALLEST_KEY: f32 = 30.0;

const BLACK_KEY: Color32 = Color32::from_rgb(44, 42, 40);
const RED_KEY: Color32 = Color32::from_rgb(150, 36, 26);
const EDITING_KEY: Color32 = Color32::from_rgb(84, 76, 56);
const HOST_TEXT: Color32 = Color32::from_rgb(160, 215, 255);
const REMAPPED_TEXT: Color32 = Color32::from_rgb(255, 215, 80);

/// A key of the drawing that has been clicked. It lives in egui's memory, where [`capture`] finds it.
#[derive(Clone, Copy)]
struct Choice {
    button: Button,
    answer: Option<HostKey>,
    /// When the panel was last drawn, so that a closed one takes no key.
    pass: u64,
}

impl Choice {
    fn load(context: &Context) -> Option<Self> {
        let choice = context.data(|data| data.get_temp::<Option<Self>>(Id::unique("key choice"))).flatten();
        choice.filter(|choice| context.cumulative_pass_nr() <= choice.pass + 1)
    }

    fn store(choice: Option<Self>, context: &Context) {
        context.data_mut(|data| data.insert_temp(Id::unique("key choice"), choice));
    }
}

/// Takes the key that [`panel`] is waiting for, if it is, out of the input. Call this before following the input.
pub fn capture(context: &Context, input: &mut RawInput) {
    let Some(mut choice) = Choice::load(context) else { return };
    input.events.retain(|event| match *event {
        Event::Key { key, physical_key, pressed: true, modifiers, .. } => {
            let place = physical_key.unwrap_or(key);
            if !shortcuts::is_chord(modifiers) && place != HostKey::AltLeft {
                choice.answer.get_or_insert(place);
            }
            false
        }
        Event::Text(_) => false,
        _ => true,
    });
    Choice::store(Some(choice), context);
}

/// Draws the help and remapping panel.
pub fn panel(ui: &mut Ui, settings: &mut Settings) {
    draw(ui, settings, false);
}

/// The same for a Master, with its keypad.
pub fn panel_with_keypad(ui: &mut Ui, settings: &mut Settings) {
    draw(ui, settings, true);
}

fn draw(ui: &mut Ui, settings: &mut Settings, has_keypad: bool) {
    let mut choice = Choice::load(ui.ctx());
    if let Some(Choice { button, answer: Some(place), .. }) = choice {
        // Escape cancels, unless it is being given back its own key.
        if place != HostKey::Escape || button == Button::Key(Key::ESCAPE) {
            settings.remap(place, button);
        }
        choice = None;
    }
    let mut chosen = choice.map(|choice| choice.button);
    let control_id = Id::unique("pad choice");
    let mut control = ui.data(|data| data.get_temp::<Option<Control>>(control_id)).flatten();

    ui.horizontal_wrapped(|ui| {
        ui.radio_value(&mut settings.mode, Mode::Automatic, "Automatic");
        ui.radio_value(&mut settings.mode, Mode::Character, "By character, for typing");
        ui.radio_value(&mut settings.mode, Mode::Position, "By position, for games");
    });
    ui.label(match settings.mode {
        Mode::Automatic => "By character at a prompt, and by position while a disc, tape or listing runs.",
        Mode::Character => "Type the character that you want. Letters are capitals while the BBC's CAPS LOCK is on.",
        Mode::Position => "Each key is the one at about its place on a BBC Micro, whatever is printed on it.",
    });
    if let Some(clicked) = draw_keyboard(ui, settings, chosen, has_keypad) {
        match control.take() {
            Some(control) => drop(settings.gamepad.keys.insert(control, Target(clicked))),
            None => chosen = (chosen != Some(clicked)).then_some(clicked),
        }
    }
    ui.horizontal_wrapped(|ui| {
        if let Some(button) = chosen {
            ui.strong(format!("Press the key that is to give {}.", String::from(Target(button))));
            if ui.button("Cancel").clicked() {
                chosen = None;
            }
        } else if let Some(control) = control {
            ui.strong(format!("Click the key that the pad's {control:?} is to give."));
        } else {
            ui.label("Your keys are in blue, named by their place on a US keyboard. Click a key to remap it.");
            let is_remapped = !settings.remaps.is_empty() || !settings.gamepad.keys.is_empty();
            if is_remapped && ui.button("Undo remapping").clicked() {
                settings.remaps.clear();
                settings.gamepad.keys.clear();
            }
        }
    });
    if settings.mode != Mode::Position && settings.remaps.keys().any(|place| layout::is_printing(place.0)) {
        ui.label("Keys that type a character are remapped only while keys are by position.");
    }
    ui.separator();
    draw_gamepad(ui, &mut settings.gamepad, &mut control);
    ui.separator();
    draw_shortcuts(ui);

    let chosen = chosen.filter(|_| control.is_none());
    ui.data_mut(|data| data.insert_temp(control_id, control));
    let pass = ui.ctx().cumulative_pass_nr();
    Choice::store(chosen.map(|button| Choice { button, answer: None, pass }), ui.ctx());
}

/// `chosen` is the control that the next click on the keyboard's drawing is for.
fn draw_gamepad(ui: &mut Ui, settings: &mut PadSettings, chosen: &mut Option<Control>) {
    ui.horizontal_wrapped(|ui| {
        ui.label("Gamepads:");
        ui.radio_value(&mut settings.usage, Usage::Joystick, "As joysticks");
        ui.radio_value(&mut settings.usage, Usage::Keys, "As keys");
        ui.radio_value(&mut settings.usage, Usage::Off, "Off");
        ui.separator();
        ui.add(Slider::new(&mut settings.dead_zone, 0..=PadSettings::WIDEST_DEAD_ZONE).suffix("%").text("Dead zone"));
    });
    chosen.take_if(|control| settings.key(*control).is_none());
    ui.horizontal_wrapped(|ui| {
        for control in Control::ALL {
            let Some(button) = settings.key(control) else { continue };
            let (is_chosen, text) =
                (*chosen == Some(control), format!("{control:?} = {}", String::from(Target(button))));
            if ui.add(eframe::egui::Button::new(text).selected(is_chosen)).clicked() {
                *chosen = (!is_chosen).then_some(control);
            }
        }
    });
}

fn draw_shortcuts(ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| {
        for (shortcut, purpose) in Shortcut::PURPOSES {
            // Spaces that do not break keep each with its purpose.
            ui.label(format!("{}: {purpose}   ", shortcut.keys()).replace(' ', "\u{a0}"));
        }
    });
}

/// Every key, and where it is in units of one key.
fn keys(has_keypad: bool) -> impl Iterator<Item = (Button, Rect)> {
    let keypad = (1..).zip(KEYPAD_ROWS).flat_map(|(row, keys)| {
        keys.iter().enumerate().map(move |(column, &key)| {
            let size = vec2(if key == Key::KEYPAD_RETURN { 2.0 } else { 1.0 }, 1.0);
            (Button::Key(key), Rect::from_min_size((KEYPAD_LEFT + column as f32, row as f32).into(), size))
        })
    });
    let main = ROWS.iter().enumerate().flat_map(|(row, &(mut left, names))| {
        names.split(' ').filter_map(move |name| {
            let (name, width) = name.split_once('=').unwrap_or((name, "1"));
            let place = Rect::from_min_size((left, row as f32).into(), vec2(width.parse().ok()?, 1.0));
            left = place.right();
            Some((Target::try_from(name.to_owned()).ok()?.0, place))
        })
    });
    main.chain(keypad.filter(move |_| has_keypad))
}

/// Returns the key that was clicked.
fn draw_keyboard(ui: &mut Ui, settings: &Settings, chosen: Option<Button>, has_keypad: bool) -> Option<Button> {
    let size = vec2(if has_keypad { FULL_WIDTH } else { MAIN_WIDTH }, ROWS.len() as f32);
    let unit = (ui.available_width() / size.x).clamp(SMALLEST_KEY, LARGEST_KEY);
    let (id, room) = ui.allocate_space(size * unit);
    let mut clicked = None;
    for (index, (button, place)) in keys(has_keypad).enumerate() {
        let place = (place * unit).translate(room.min.to_vec2()).shrink(1.5);
        let (hosts, is_remapped) = hosts_for(settings, button);
        let name = String::from(Target(button));
        let response = ui.interact(place, id.with(index), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{name} key")));
        let response = response.on_hover_text(format!(
            "{name}: {}",
            if hosts.is_empty() { "no key".to_owned() } else { hosts.join(" or ") }
        ));
        if response.clicked() {
            clicked = Some(button);
        }

        let edge = match () {
            () if chosen == Some(button) => Stroke::new(2.0, REMAPPED_TEXT),
            () if response.hovered() => Stroke::new(1.0, Color32::WHITE),
            () => Stroke::new(1.0, Color32::from_gray(90)),
        };
        ui.painter().rect(place, 4.0, colour(button), edge, StrokeKind::Inside);
        let write = |text: &str, height: f32, size: f32, colour| {
            let font = |size| FontId::proportional(size);
            let width = ui.painter().layout_no_wrap(text.to_owned(), font(size * unit), colour).size().x;
            let size = (size * unit * ((place.width() - 4.0) / width).min(1.0)).floor();
            ui.painter().text(place.lerp_inside(vec2(0.5, height)), Align2::CENTER_CENTER, text, font(size), colour);
        };
        let name = name.trim_start_matches("KEYPAD ");
        match button {
            Button::Key(Key::CAPS_LOCK | Key::SHIFT_LOCK) => {
                for (word, height) in name.split(' ').zip([0.18, 0.44]) {
                    write(word, height, 0.24, Color32::WHITE);
                }
            }
            Button::Key(key) if let Some(shifted) = layout::shifted(key) => {
                write(&format!("{name}  {shifted}"), 0.3, 0.34, Color32::WHITE);
            }
            _ if colour(button) == RED_KEY => write(&name.to_lowercase(), 0.3, 0.34, Color32::WHITE),
            _ => write(name, 0.3, if name.len() > 1 { 0.26 } else { 0.34 }, Color32::WHITE),
        }
        write(hosts.first().unwrap_or(&"none"), 0.76, 0.28, if is_remapped { REMAPPED_TEXT } else { HOST_TEXT });
    }
    clicked
}

fn colour(button: Button) -> Color32 {
    match button {
        Button::Key(Key::LEFT | Key::RIGHT | Key::UP | Key::DOWN | Key::COPY) => EDITING_KEY,
        Button::Key(key) if key.legend().len() == 2 && key.legend().starts_with('F') => RED_KEY,
        _ => BLACK_KEY,
    }
}

/// The names of the host keys that give a button, the user's choices first, and whether there are any such.
fn hosts_for(settings: &Settings, button: Button) -> (Vec<&'static str>, bool) {
    let is_remapped = |key: &HostKey| settings.remaps.contains_key(&Place(*key));
    let mut hosts: Vec<_> =
        HostKey::ALL.iter().copied().filter(|&key| settings.button_at(key) == Some(button)).collect();
    hosts.sort_by_key(|key| !is_remapped(key));
    let mut names: Vec<_> = hosts.iter().map(|&key| layout::label(key)).collect();
    names.dedup();
    (names, hosts.first().is_none_or(is_remapped))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_drawing_has_every_key_and_none_overlap() {
        let keys: Vec<_> = keys(true).collect();
        for button in Key::ALL.iter().copied().map(Button::Key).chain([Button::Break]) {
            assert!(keys.iter().any(|&(drawn, _)| drawn == button), "{button:?}");
        }
        for (button, place) in &keys {
            assert_eq!(keys.iter().filter(|(_, other)| other.intersects(place.shrink(0.01))).count(), 1, "{button:?}");
            assert!(place.right() <= FULL_WIDTH, "{button:?}");
        }
    }

    #[test]
    fn a_remapped_key_is_shown_at_its_new_place_only() {
        let mut settings = Settings::default();
        settings.remap(HostKey::A, Button::Key(Key::Z));
        assert_eq!(hosts_for(&settings, Button::Key(Key::Z)), (vec!["A", "Z"], true));
        assert_eq!(hosts_for(&settings, Button::Key(Key::A)), (vec![], true));
    }
}
