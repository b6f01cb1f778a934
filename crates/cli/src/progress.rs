//! The progress line, which is drawn only on a terminal.

use std::borrow::Cow;
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use nashnet::Progress;

use crate::console;

/// Shows until it is dropped.
pub(crate) struct ProgressLine(ProgressBar);

impl ProgressLine {
    pub(crate) fn new(message: impl Into<Cow<'static, str>>) -> Self {
        let bar = if console::is_quiet() { ProgressBar::hidden() } else { ProgressBar::new(1) };
        if !bar.is_hidden() {
            bar.set_style(style("{spinner} {elapsed:>3} {wide_msg}"));
            bar.set_message(message);
            bar.enable_steady_tick(Duration::from_millis(100));
            console::show(Some(bar.clone()));
        }
        Self(bar)
    }

    /// A bar for work of a known number of steps.
    pub(crate) fn counting(steps: &'static str, total: usize) -> Self {
        let line = Self::new(steps);
        line.0.set_length(total as u64);
        line.0.set_style(style("{spinner} {elapsed:>3} [{bar:24}] {pos} of {len} {wide_msg}"));
        line
    }

    pub(crate) fn set_count(&self, done: usize) {
        self.0.set_position(done as u64);
    }

    /// Nobody knows how many rounds remain, so the bar is the share of players who kept still in
    /// the last one.
    pub(crate) fn observer(&self) -> impl Fn(&Progress) + Send + Sync + use<> {
        let bar = self.0.clone();
        let playing = style("{spinner} {elapsed:>3} [{bar:24}] {percent:>3}% settled, {wide_msg}");
        move |progress| {
            if bar.is_hidden() {
                return;
            }
            let Progress { restart, rounds, moves, round_moves, players, .. } = *progress;
            let run = if restart > 0 { format!("run {}, ", restart + 1) } else { String::new() };
            bar.set_style(playing.clone());
            bar.update(|state| {
                state.set_len(players as u64);
                state.set_pos((players as u64).saturating_sub(round_moves));
            });
            bar.set_message(format!("{run}round {rounds}, {} moves", HumanCount(moves)));
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        console::show(None);
        self.0.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ")
}
