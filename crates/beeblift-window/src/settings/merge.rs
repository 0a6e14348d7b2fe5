//! Brings one window's changes into settings that another window, or an editor, may have changed too.

use std::error::Error;
use std::path::PathBuf;

use toml::{Table, Value};

use super::{MOST_RECENT, Settings};

/// `found`, with all that differs between `before` and `after`.
pub(super) fn settings(found: &Settings, before: &Settings, after: &Settings) -> Result<Settings, Box<dyn Error>> {
    let mut merged = Table::try_from(found)?;
    tables(&mut merged, &Table::try_from(before)?, &Table::try_from(after)?);
    let mut merged: Settings = merged.try_into()?;
    // Together they are one choice, and half of each window's might be a machine that neither wanted.
    if (after.model, after.tube) != (before.model, before.tube) {
        (merged.model, merged.tube) = (after.model, after.tube);
    }
    merged.recent = recent(&found.recent, &before.recent, &after.recent);
    Ok(merged)
}

fn tables(found: &mut Table, before: &Table, after: &Table) {
    found.retain(|name, _| after.contains_key(name) || !before.contains_key(name));
    for (name, value) in after.iter().filter(|&(name, value)| before.get(name) != Some(value)) {
        if let (Some(Value::Table(found)), Some(Value::Table(before)), Value::Table(after)) =
            (found.get_mut(name), before.get(name), value)
        {
            tables(found, before, after);
        } else {
            found.insert(name.clone(), value.clone());
        }
    }
}

/// A window either clears the list, or puts files at its head.
fn recent(found: &[PathBuf], before: &[PathBuf], after: &[PathBuf]) -> Vec<PathBuf> {
    if after.len() < before.len() {
        return after.to_vec();
    }
    let explains = |&count: &usize| {
        let (opened, rest) = after.split_at(count);
        before.iter().filter(|path| !opened.contains(path)).take(rest.len()).eq(rest)
    };
    let opened = &after[..(0..after.len()).find(explains).unwrap_or(after.len())];
    opened.iter().chain(found.iter().filter(|path| !opened.contains(path))).take(MOST_RECENT).cloned().collect()
}
