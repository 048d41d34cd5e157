//! Puts the terminal back in order if another thread ends the run while the shell is at its prompt.

#[cfg(unix)]
static AT_PROMPT: std::sync::Mutex<Option<rustix::termios::Termios>> = std::sync::Mutex::new(None);

/// Runs `read`, which switches the terminal to raw mode until it returns.
pub(super) fn prompting<T>(read: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    if let Ok(mut saved) = AT_PROMPT.lock() {
        *saved = rustix::termios::tcgetattr(std::io::stdin()).ok();
    }
    let line = read();
    #[cfg(unix)]
    if let Ok(mut saved) = AT_PROMPT.lock() {
        *saved = None;
    }
    line
}

pub(super) fn restore() {
    #[cfg(unix)]
    if let Some(saved) = AT_PROMPT.lock().ok().and_then(|mut saved| saved.take()) {
        use rustix::termios::{OptionalActions, isatty, tcsetattr};
        const END_BRACKETED_PASTE_AND_LINE: &[u8] = b"\x1b[?2004l\n";
        // The run is ending, so a failure leaves nothing to be done.
        let _ = tcsetattr(std::io::stdin(), OptionalActions::Now, &saved);
        if isatty(std::io::stdout()) {
            let _ = rustix::io::write(std::io::stdout(), END_BRACKETED_PASTE_AND_LINE);
        }
    }
}
