//! A copy for the window of all that is told on standard error.

use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Default)]
struct Waiting {
    notices: Vec<String>,
    errors: Vec<String>,
}

/// `None` in a run with no window.
static WAITING: Mutex<Option<Waiting>> = Mutex::new(None);

fn waiting() -> MutexGuard<'static, Option<Waiting>> {
    WAITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps notices from now on.
pub fn collect() {
    waiting().get_or_insert_default();
}

pub fn add(message: &str, is_error: bool) {
    if let Some(Waiting { notices, errors }) = &mut *waiting() {
        if is_error { errors } else { notices }.push(message.to_owned());
    }
}

pub fn take() -> Vec<String> {
    waiting().as_mut().map(|waiting| std::mem::take(&mut waiting.notices)).unwrap_or_default()
}

pub fn take_errors() -> Vec<String> {
    waiting().as_mut().map(|waiting| std::mem::take(&mut waiting.errors)).unwrap_or_default()
}
