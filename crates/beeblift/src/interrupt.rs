//! Ctrl-C, SIGTERM and the loss of the terminal, caught so that a run can finish its files.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use signal_hook::{consts, flag};

/// Tells whether the user has asked the run to end.
pub struct Interrupt {
    asked: Arc<AtomicBool>,
    terminated: Arc<AtomicBool>,
}

impl Interrupt {
    /// The first signal asks. A second ends the process at once, in case it is stuck on a full pipe.
    pub fn catch() -> Result<Self> {
        let asked = Arc::new(AtomicBool::new(false));
        let terminated = Arc::new(AtomicBool::new(false));
        flag::register(consts::SIGTERM, Arc::clone(&terminated)).context("cannot catch SIGTERM")?;
        for signal in [consts::SIGINT, consts::SIGTERM] {
            flag::register_conditional_default(signal, Arc::clone(&asked))
                .and_then(|_| flag::register(signal, Arc::clone(&asked)))
                .context("cannot catch Ctrl-C")?;
        }
        // The kernel and the shell may each send one, so a second is no sign of impatience.
        #[cfg(unix)]
        if !ignores_hangup() {
            for raised in [&terminated, &asked] {
                flag::register(consts::SIGHUP, Arc::clone(raised)).context("cannot catch SIGHUP")?;
            }
        }
        // A file that passes the user's size limit then gives an error, as a full disk does.
        #[cfg(unix)]
        flag::register(consts::SIGXFSZ, Arc::default()).context("cannot catch SIGXFSZ")?;
        Ok(Self { asked, terminated })
    }

    pub fn has_come(&self) -> bool {
        self.asked.load(Ordering::Relaxed)
    }

    /// Forgets a Ctrl-C, so that it can be used again, and says whether there was one. The others stay.
    pub fn take_control_c(&self) -> bool {
        !self.terminated.load(Ordering::Relaxed) && self.asked.swap(false, Ordering::Relaxed)
    }
}

/// Whether the run is meant to outlive its terminal, as under `nohup`. Catching the signal would undo that.
#[cfg(unix)]
fn ignores_hangup() -> bool {
    use std::io::{self, IsTerminal};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    match ignored {
        Some(signals) => signals & 1 << (consts::SIGHUP - 1) != 0,
        // Other hosts tell only unsafe code. But `nohup` leaves no output on a terminal.
        None => !io::stdout().is_terminal() && !io::stderr().is_terminal(),
    }
}
