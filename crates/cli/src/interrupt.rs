//! Ctrl-C and SIGTERM. They never leave a temporary file.

use std::process::ExitCode;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use nashnet::Cancel;
use nashnet::io::output::clean_up_and_exit;

use crate::Result;

/// The exit code after Ctrl-C, as shells report it.
const INTERRUPTED: u8 = 130;

/// The same after SIGTERM.
#[cfg(unix)]
const TERMINATED: u8 = 143;

static CANCEL: OnceLock<Cancel> = OnceLock::new();

/// When the first signal came, and its exit code.
static FIRST: OnceLock<(Instant, u8)> = OnceLock::new();

/// From now on either signal ends the program.
pub(crate) fn install() -> Result<()> {
    // ctrlc would take SIGHUP together with SIGTERM, and so undo `nohup`.
    #[cfg(unix)]
    {
        let mut signals = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])?;
        std::thread::Builder::new()
            .spawn(move || signals.forever().for_each(|_| stop(TERMINATED)))?;
    }
    Ok(ctrlc::set_handler(|| stop(INTERRUPTED))?)
}

fn stop(code: u8) {
    let (first, _) = FIRST.get_or_init(|| (Instant::now(), code));
    if let Some(cancel) = CANCEL.get() {
        cancel.cancel();
        // `timeout` and some shells deliver one interrupt twice.
        if first.elapsed() <= Duration::from_millis(250) {
            return;
        }
        crate::console::say("interrupted again; giving up");
    }
    clean_up_and_exit(code.into());
}

/// From now on a signal sets this flag, and only a second one ends the program.
pub(crate) fn cancel_first() -> Cancel {
    CANCEL.get_or_init(Cancel::new).clone()
}

pub(crate) fn exit_code(cancel: &Cancel) -> ExitCode {
    let code = FIRST.get().map_or(INTERRUPTED, |first| first.1);
    if cancel.is_cancelled() { code.into() } else { ExitCode::SUCCESS }
}
