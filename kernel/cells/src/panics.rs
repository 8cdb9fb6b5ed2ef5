//! Turns a panic, which is a defect of ours, into a value that can be reported as one.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and returns the message of its panic if it has one.
///
/// The panic hook has run by then, so by default the place in the source is on standard error.
/// The caller must drop or restore whatever `work` was changing, and must report the panic as an
/// internal error: never as bad input, and never by trying again.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        if let Some(message) = payload.downcast_ref::<&str>() {
            (*message).to_owned()
        } else if let Some(message) = payload.downcast_ref::<String>() {
            message.clone()
        } else {
            "a panic with no message".to_owned()
        }
    })
}
