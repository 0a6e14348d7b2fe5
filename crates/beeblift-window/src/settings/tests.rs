use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const VERSION_1: &str = include_str!("version-1.toml");

#[test]
fn version_1_is_still_read_and_survives_saving() {
    let settings = Settings::parse(VERSION_1).unwrap();
    assert_eq!((settings.firmware, settings.speed, settings.scaling), (Some(Roms::Open), 0.5, Scaling::Scanlines));
    assert_eq!((settings.fast_tape, settings.fast_disc, settings.gain()), (false, true, 0.25));
    assert_eq!(settings.recent, ["/games/elite.ssd", "/games/repton.uef"].map(PathBuf::from));
    assert_eq!(settings.keys.mode, keyboard::Mode::Position);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/settings.toml");
    assert_eq!(Settings::load(&path), Ok(Settings::default()));
    settings.save(&Settings::default(), &path).unwrap();
    assert_eq!(Settings::load(&path), Ok(settings));
}

#[test]
fn the_machine_is_a_model_b_unless_another_is_named() {
    let [old, new] = [VERSION_1, "model = 'b-plus'\ntube = true"].map(|text| Settings::parse(text).unwrap());
    assert_eq!([(old.model, old.tube), (new.model, new.tube)], [(Model::B, false), (Model::BPlus, true)]);
    assert!(toml::to_string(&new).unwrap().contains("model = \"b-plus\"\ntube = true\n"));
}

#[test]
fn a_file_that_is_not_understood_is_reported_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.toml");
    for (text, cause) in [
        ("version = 1\nvolume = ", "line 2"),
        ("version = 1\n\nvolum = 3", "line 3: unknown field `volum`"),
        ("version = 2\nvolume = 'loud'", "it is version 2"),
        ("version = '1'", "line 1: invalid type"),
        ("[keys]\nvolume = 3", "line 2: unknown field `volume`"),
        ("[keys.gamepad]\ndeadzone = 3", "line 2: unknown field `deadzone`"),
        ("[keys.gamepad]\ndead-zone = 91", "dead-zone must be"),
        ("m\0u\0t\0e\0", "it is not UTF-8"),
        ("version = 1\nspeed = nan", "speed must be"),
        ("version = 1\nvolume = 101", "volume must be"),
    ] {
        fs::write(&path, text).unwrap();
        let error = Settings::load(&path).unwrap_err();
        assert!(error.contains(&format!("settings.toml: {cause}")), "{error}");
        assert!(Settings::default().save(&Settings::default(), &path).is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn a_file_is_read_as_people_type_and_save_it() {
    let windows = format!("\u{FEFF}{}", VERSION_1.replace('\n', "\r\n"));
    assert_eq!(Settings::parse(&windows).unwrap(), Settings::parse(VERSION_1).unwrap());
    assert_eq!(Settings::parse(""), Ok(Settings::default()));
    let typed = Settings::parse("speed = 2\nfast-disc = true\n[keys.gamepad]\ndead_zone = 40").unwrap();
    assert!(typed.speed == 2.0 && typed.fast_disc);
    let saved = toml::to_string(&typed).unwrap();
    assert!(saved.starts_with("version = 1\n") && saved.contains("dead-zone = 40"), "{saved}");
}

#[test]
fn two_windows_keep_each_others_changes() {
    use beeblift_machine::session::Button;
    use eframe::egui::Key;

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.toml");
    fs::write(&path, VERSION_1).unwrap();
    let before = Settings::load(&path).unwrap();
    let first = |settings: &mut Settings| {
        (settings.volume, settings.tube) = (7, true);
        settings.keys.remap(Key::A, Button::Fire(0));
        settings.remember(Path::new("first.ssd"));
    };
    let second = |settings: &mut Settings| {
        (settings.scaling, settings.firmware, settings.model, settings.tube) = (Scaling::Smooth, None, Model::A, false);
        settings.keys.remap(Key::B, Button::Fire(1));
        settings.remember(Path::new("second.ssd"));
    };
    let mut both = before.clone();
    for change in [first, second] {
        let mut own = before.clone();
        change(&mut own);
        own.save(&before, &path).unwrap();
        change(&mut both);
        assert_eq!(Settings::load(&path).unwrap(), both);
    }
    Settings { recent: Vec::new(), ..before.clone() }.save(&before, &path).unwrap();
    assert_eq!(Settings::load(&path).unwrap(), Settings { recent: Vec::new(), ..both });
}

#[test]
fn recent_files_are_few_and_distinct() {
    let mut settings = Settings::default();
    (0..12).chain([5]).for_each(|number| settings.remember(Path::new(&number.to_string())));
    let names: Vec<_> = settings.recent.iter().map(|path| path.file_name().unwrap()).collect();
    assert_eq!(names, ["5", "11", "10", "9", "8", "7", "6", "4", "3", "2"]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_is_refused_or_usable(at in 0..VERSION_1.len(), cut in 0..8usize, junk in "[ -~\n]{0,3}") {
        let text = format!("{}{junk}{}", &VERSION_1[..at], VERSION_1.get(at + cut..).unwrap_or_default());
        if let Ok(settings) = Settings::parse(&text) {
            prop_assert!(settings.speed > 0.0 && settings.gain() <= 1.0);
            prop_assert_eq!(Settings::parse(&toml::to_string_pretty(&settings).unwrap()), Ok(settings));
        }
    }
}
