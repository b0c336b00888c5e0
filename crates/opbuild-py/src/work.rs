//! When and how the GIL is released.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use opbuild::{Builder, Event, Listener};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;

use crate::errors::{self, OrRaise};

/// The multiplications, some tens of microseconds, from which the GIL is released. Winning it back
/// from a busy thread takes milliseconds, so shorter calls keep it.
const LONG: usize = 500_000;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// Runs `work`, without the GIL if its rough count of `multiplications` makes it long.
#[inline]
pub fn run<T: Send>(
    py: Python<'_>,
    multiplications: usize,
    work: impl FnOnce() -> Result<T, opload::Error> + Send,
) -> PyResult<T> {
    let is_long = multiplications >= LONG;
    if is_long { py.detach(work) } else { work() }.or_raise()
}

/// Runs `work` with a builder whose warnings become Python's, and which Ctrl-C cancels.
pub fn with_builder<T: Send>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&Builder<'_>) -> Result<T, opbuild::Error> + Send,
) -> PyResult<T> {
    with_listener(py, |listener| {
        work(&Builder::new().with_threads(threads).on_event(listener))
    })
}

/// Runs `work` with a listener that does the same.
///
/// Only Python's main thread sees signals, so the work goes to another while this one watches.
pub fn with_listener<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Listener<'_>) -> Result<T, opbuild::Error> + Send,
) -> PyResult<T> {
    let (cancelled, warnings) = (AtomicBool::new(false), Mutex::new(Vec::new()));
    let handle = |event: Event<'_>| {
        if let Event::Warning(text) = event {
            let mut warnings = warnings.lock().unwrap_or_else(PoisonError::into_inner);
            warnings.push(text.to_owned());
        }
        if cancelled.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let result = py.detach(|| {
        thread::scope(|scope| {
            let (running, finished) = mpsc::channel::<()>();
            let worker = thread::Builder::new()
                .spawn_scoped(scope, || {
                    let _running = running;
                    work(&handle)
                })
                .map_err(no_thread)?;
            let signal = wait(&finished);
            cancelled.store(true, Ordering::Relaxed);
            let result = worker.join();
            signal?;
            result.map_err(|_| PyRuntimeError::new_err("the work failed; this is a bug"))
        })
    })?;
    let warnings = warnings.into_inner();
    errors::warn(py, &warnings.unwrap_or_else(PoisonError::into_inner))?;
    result.or_raise()
}

/// The usual cause is that there is no room for its stack.
fn no_thread(cause: std::io::Error) -> PyErr {
    PyMemoryError::new_err(format!("cannot start a thread: {cause}"))
}

/// Returns when the sender is dropped, or with the exception of a signal's handler.
fn wait(finished: &mpsc::Receiver<()>) -> PyResult<()> {
    while finished.recv_timeout(SIGNAL_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
        Python::try_attach(|py| py.check_signals()).transpose()?;
    }
    Ok(())
}
