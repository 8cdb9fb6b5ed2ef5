//! The library's own threads, which a program can stop before it ends or unloads the library.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::status::{Failure, LoculeStatus, Result, guard};

struct Pool {
    size: usize,
    running: Option<(Arc<ThreadPool>, Vec<JoinHandle<()>>)>,
}

/// Enough to free the leavings of a few hundred threads.
const COLLECTIONS: usize = 256;

static POOL: Mutex<Pool> = Mutex::new(Pool {
    size: 0,
    running: None,
});

fn current() -> Result<Arc<ThreadPool>> {
    let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((running, _)) = &pool.running {
        return Ok(running.clone());
    }
    let mut threads = Vec::new();
    let spawn = |thread: rayon::ThreadBuilder| {
        std::thread::Builder::new()
            .spawn(|| thread.run())
            .map(|one| threads.push(one))
    };
    let built = ThreadPoolBuilder::new()
        .num_threads(pool.size)
        .spawn_handler(spawn)
        .build();
    let built = built.map_err(|error| {
        Failure(
            LoculeStatus::Internal,
            format!("cannot start threads: {error}"),
        )
    })?;
    Ok(pool.running.insert((built.into(), threads)).0.clone())
}

/// Runs `work` on the pool. Locks are taken before, as a thread that waits for one there could not help its holder.
pub fn run<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    current()?.install(work)
}

/// Waits for the work in progress, and stops the pool. It starts again when needed with `count` threads, or with 0 one
/// for each core. Call this before a fork, before unloading the library, and to leave nothing for a leak checker.
#[unsafe(no_mangle)]
pub extern "C" fn locule_reset_threads(count: u16) -> LoculeStatus {
    guard(|| {
        let new = Pool {
            size: count.into(),
            running: None,
        };
        let old = std::mem::replace(
            &mut *POOL.lock().unwrap_or_else(PoisonError::into_inner),
            new,
        );
        let threads = old.running.map(|(_, threads)| threads).unwrap_or_default();
        threads.into_iter().for_each(|thread| drop(thread.join()));
        // What the threads leave with rayon's collector is freed only a few epochs later.
        let collect = || (0..COLLECTIONS).for_each(|_| crossbeam_epoch::pin().flush());
        drop(
            std::thread::Builder::new()
                .spawn(collect)
                .map(JoinHandle::join),
        );
        Ok(())
    })
}
