//! Runs work without the interpreter's lock, and gives way to Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use locule::Monitor;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::{Failure, Result, failure};

/// How often to look for a signal.
const PATIENCE: Duration = Duration::from_millis(30);

/// A pool, and the process that started it. A forked child has none of its threads.
type Started = (u32, Arc<ThreadPool>);

/// How many threads are wanted, and the pool.
static POOL: Mutex<(usize, Option<Started>)> = Mutex::new((0, None));

/// It is only asked for under the interpreter's lock, so no fork finds the mutex held.
pub fn pool(_: Python) -> Result<Arc<ThreadPool>> {
    let (size, pool) = &mut *POOL.lock().unwrap_or_else(PoisonError::into_inner);
    std::mem::forget(pool.take_if(|pool| pool.0 != std::process::id()));
    if let Some((_, pool)) = pool {
        return Ok(pool.clone());
    }
    let built = ThreadPoolBuilder::new().num_threads(*size).build();
    let built = built.map_err(|error| Failure::System(std::io::Error::other(error), None))?;
    Ok(pool.insert((std::process::id(), built.into())).1.clone())
}

#[pyfunction]
pub fn set_threads(count: u16) {
    let (size, pool) = &mut *POOL.lock().unwrap_or_else(PoisonError::into_inner);
    std::mem::forget(pool.take_if(|pool| pool.0 != std::process::id()));
    (*size, *pool) = (count.into(), None);
}

pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    locule::catch_panic(work).unwrap_or_else(|message| {
        Err(failure(
            "InternalError",
            format!("a defect in Locule: {message}"),
        ))
    })
}

/// Runs `work` on a thread of its own. On Ctrl-C, work that changes something is cancelled through its `monitor` and
/// waited for. Other work is left to end unseen.
pub fn wait<T: Send + 'static>(
    py: Python,
    monitor: Option<&Monitor>,
    work: impl FnOnce(&ThreadPool) -> Result<T> + Send + 'static,
) -> Result<T> {
    let ((sender, receiver), pool) = (channel(), pool(py)?);
    let spawned =
        std::thread::Builder::new().spawn(move || drop(sender.send(guarded(|| work(&pool)))));
    spawned.map_err(|error| Failure::System(error, None))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Timeout) => {}
                outcome => {
                    return outcome.unwrap_or_else(|_| {
                        Err(failure("Error", "a defect in Locule: a thread died"))
                    });
                }
            }
            if let Some(Err(interruption)) = Python::try_attach(|py| py.check_signals()) {
                if let Some(monitor) = monitor {
                    monitor.cancel();
                    drop(receiver.recv());
                    monitor.resume();
                }
                return Err(interruption.into());
            }
        }
    })
}

/// Runs work that needs nothing but its own inputs.
pub fn compute<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    wait(py, None, |pool| pool.install(work))
}
