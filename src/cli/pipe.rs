//! Notices that the reader of a pipe has left, without writing to it.
//!
//! A failed write says the same, but a table, a picture or a page is written only once all its
//! results are known, and that may be never.

#[cfg(unix)]
pub(super) use unix::Watched;

#[cfg(unix)]
mod unix {
    use std::os::fd::{AsFd, OwnedFd};

    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    pub struct Watched(OwnedFd);

    impl Watched {
        pub fn new(stream: &impl AsFd) -> Option<Self> {
            stream.as_fd().try_clone_to_owned().ok().map(Self)
        }

        pub fn has_lost_its_reader(&self) -> bool {
            let mut streams = [PollFd::new(&self.0, PollFlags::OUT)];
            poll(&mut streams, Some(&Timespec::default())).is_ok()
                && streams[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
        }
    }
}

/// Elsewhere, only the next write shows it.
#[cfg(not(unix))]
pub(super) enum Watched {}

#[cfg(not(unix))]
impl Watched {
    pub fn new<T>(_: &T) -> Option<Self> {
        None
    }

    pub fn has_lost_its_reader(&self) -> bool {
        false
    }
}
