//! Seeded scenes that are as degenerate as they can be made, and checks on what the kernel makes of them.
//!
//! The `soak` example runs them by the hundred thousand; the tests run a slice.

mod generate;
mod kinds;
mod machining;
mod nurbs;
pub mod oracle;
mod shrink;
mod verify;

pub use generate::{Case, Style, turned};
pub use kinds::Kind;
pub use machining::check_plan;
pub use nurbs::{arch, judge_splined, splined};
pub use shrink::shrink;
pub use verify::{Verdict, census, judge, judge_with, same_complex, verify};
