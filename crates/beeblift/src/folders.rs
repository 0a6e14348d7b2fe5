//! Where the user's own files are kept.

use std::path::PathBuf;

use etcetera::BaseStrategy;

/// The folder for imported ROMs and kept discs, if the user has a home.
pub fn data() -> Option<PathBuf> {
    Some(etcetera::choose_base_strategy().ok()?.data_dir().join("beeblift"))
}

/// The folder for compiled code, if the user has a home.
pub fn cache() -> Option<PathBuf> {
    Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("beeblift"))
}

/// The file of the window's settings, if the user has a home.
#[cfg(feature = "window")]
pub fn settings() -> Option<PathBuf> {
    Some(etcetera::choose_base_strategy().ok()?.config_dir().join("beeblift").join("settings.toml"))
}
