//! Runs a program under a time limit and measures its peak memory.
//!
//! A child's peak starts from its parent's size, and the parent here holds a whole graph. So a
//! fresh, small copy of this program stands in between, starts the child and reports on it.

use std::env;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::Result;

const WATCH: &str = "watch-one-run";

/// What a process took. Only Unix tells.
#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Usage {
    pub(crate) peak_bytes: Option<f64>,
    /// The user time and the system time.
    pub(crate) seconds: Option<[f64; 2]>,
}

/// Runs the command, or gives `None` if it was ended after `timeout` seconds.
pub(crate) fn watch(command: &Command, timeout: u64) -> Result<Option<Usage>> {
    let mut watcher = Command::new(env::current_exe()?);
    watcher.args([WATCH, &timeout.to_string()]).arg(command.get_program());
    let output = watcher.args(command.get_args()).output()?;
    if !output.status.success() {
        let messages = String::from_utf8_lossy(&output.stderr);
        let lines: Vec<&str> = messages.lines().filter(|line| !line.is_empty()).collect();
        return Err(lines[lines.len().saturating_sub(4)..].join("; ").into());
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// Acts as the copy in between, if [`watch`] started this process.
pub(crate) fn serve() -> Option<Result<()>> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [mode, timeout, program, rest @ ..] = &arguments[..] else { return None };
    (mode == WATCH).then(|| {
        let limit = Duration::from_secs(timeout.to_string_lossy().parse()?);
        let usage = wait(Command::new(program).args(rest), limit)?;
        println!("{}", serde_json::to_string(&usage)?);
        Ok(())
    })
}

fn wait(command: &mut Command, limit: Duration) -> Result<Option<Usage>> {
    let started = command.stdout(Stdio::null()).spawn();
    let program = command.get_program().display();
    let (mut child, start) = (started.map_err(|e| format!("{program}: {e}"))?, Instant::now());
    loop {
        match child.try_wait()? {
            Some(status) if status.success() => return Ok(Some(usage(true))),
            Some(status) => return Err(format!("{program} ended with {status}").into()),
            None if start.elapsed() < limit => sleep(Duration::from_millis(50)),
            None => {
                child.kill()?;
                child.wait()?;
                return Ok(None);
            }
        }
    }
}

/// What this process has taken so far.
pub(crate) fn own_usage() -> Usage {
    usage(false)
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn usage(of_children: bool) -> Usage {
    let who = if of_children { libc::RUSAGE_CHILDREN } else { libc::RUSAGE_SELF };
    let mut usage = std::mem::MaybeUninit::<libc::rusage>::uninit();
    // SAFETY: getrusage gets room for one `rusage`, which is read only if the call has filled it.
    let usage =
        unsafe { (libc::getrusage(who, usage.as_mut_ptr()) == 0).then(|| usage.assume_init()) };
    let unit = if cfg!(target_vendor = "apple") { 1.0 } else { 1024.0 };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + 1e-6 * time.tv_usec as f64;
    Usage {
        peak_bytes: usage.map(|usage| usage.ru_maxrss as f64 * unit),
        seconds: usage.map(|usage| [usage.ru_utime, usage.ru_stime].map(seconds)),
    }
}

#[cfg(not(unix))]
fn usage(_of_children: bool) -> Usage {
    Usage::default()
}
