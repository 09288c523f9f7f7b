//! A progress bar of one line on the standard error.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::terminal::escape_line;

const BAR_WIDTH: u64 = 20;
/// The whole line fits 80 columns. One that wraps could not be overwritten.
const LABEL_WIDTH: usize = 50;
const LINE_WIDTH: usize = 79;
const REDRAW_AFTER: Duration = Duration::from_millis(100);

/// It is shown only on a terminal, and goes away when it is dropped.
pub(crate) struct Progress {
    /// `None` if it is hidden.
    label: Option<String>,
    drawn: Instant,
    is_visible: bool,
}

impl Progress {
    pub fn start(is_wanted: bool, label: &str) -> Self {
        let label =
            (is_wanted && io::stderr().is_terminal()).then(|| escape_line(label).chars().take(LABEL_WIDTH).collect());
        label.iter().for_each(|label: &String| draw(label));
        Self { is_visible: label.is_some(), label, drawn: Instant::now() }
    }

    pub fn set(&mut self, done: u64, total: Option<u64>) {
        if let Some(label) = self.label.as_ref().filter(|_| self.drawn.elapsed() >= REDRAW_AFTER) {
            draw(&format!("{label} {}", bar(done, total)));
            (self.drawn, self.is_visible) = (Instant::now(), true);
        }
    }
}

#[cfg(feature = "validate")]
impl Progress {
    /// Makes room for other output, until it is next drawn.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_visible) {
            draw("");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_visible {
            draw("");
        }
    }
}

fn bar(done: u64, total: Option<u64>) -> String {
    let Some(percent) = total.and_then(|total| (done.min(total) * 100).checked_div(total)) else {
        return done.to_string();
    };
    let filled = "=".repeat((percent * BAR_WIDTH / 100) as usize);
    format!("[{filled:width$}] {percent}%", width = BAR_WIDTH as usize)
}

fn draw(line: &str) {
    // A closed terminal is no reason to stop a download.
    io::stderr().write_all(format!("\r{line:LINE_WIDTH$}\r").as_bytes()).ok();
}

#[cfg(test)]
mod tests {
    use super::bar;

    #[test]
    fn the_bar_stays_within_its_bounds() {
        assert_eq!(bar(1, Some(4)), "[=====               ] 25%");
        assert_eq!(bar(9, Some(4)), "[====================] 100%");
        assert_eq!([bar(7, None), bar(7, Some(0))], ["7", "7"]);
    }
}
