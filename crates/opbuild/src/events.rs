//! What long work tells its caller, and the threads that it runs in.

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use crate::{Error, Event};

/// Gets events from any thread. By breaking at a progress event, it cancels the work.
pub type Listener<'a> = dyn Fn(Event<'_>) -> ControlFlow<()> + Sync + 'a;

/// The listener of those who name none: warnings go to standard error.
pub(crate) fn print_warnings(event: Event<'_>) -> ControlFlow<()> {
    if let Event::Warning(text) = event {
        crate::report("warning", text);
    }
    ControlFlow::Continue(())
}

pub(crate) fn warn(listener: &Listener<'_>, text: impl AsRef<str>) {
    let _ = listener(Event::Warning(text.as_ref()));
}

pub(crate) fn progress(listener: &Listener<'_>, done: usize, total: usize) -> Result<(), Error> {
    let flow = listener(Event::Progress { done, total });
    flow.continue_value().ok_or(Error::Cancelled)
}

/// Runs `work` in a pool of its own; a shared one would not survive a fork. 0 threads means
/// `RAYON_NUM_THREADS`, or else all cores.
pub(crate) fn in_threads<T: Send>(
    threads: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::io("start", Path::new("threads"))(io::Error::other(cause)))?
        .install(work)
}
