//! Locule, a cellular geometric kernel. Lengths are millimetres and angles degrees.
//!
//! Errors. A function that can fail returns a LoculeStatus, and locule_error_message says why. It then has changed no
//! model and written to no output. A null pointer, a stale id and an unknown name are all errors, and so is a defect
//! within the library. Any other pointer has to be valid for its stated length.
//!
//! Ownership. What a function writes to its last argument, `out`, is yours: give it once to the matching
//! locule_*_free. Each of those takes NULL, and leaves a struct empty. Inputs are copied, and can be freed at once.
//! All text is UTF-8 and ends with a zero.
//!
//! Threads. Any function can be called from any thread. Many can read one model at once, and an edit waits for them.
//! Do not free a handle while another thread uses it. Work runs on a pool of threads that starts when first needed.

mod cells;
mod edits;
mod files;
mod lists;
mod model;
mod pool;
mod shapes;
mod status;
mod step;
