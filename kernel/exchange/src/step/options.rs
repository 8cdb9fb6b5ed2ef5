//! The choices in reading a STEP file, and the record of what a reading left out.

use std::fmt;
use std::path::PathBuf;

use crate::Error;

/// How a STEP file is read.
///
/// ```
/// use locule_exchange::{StepFile, StepOptions};
///
/// let options = StepOptions::new().keep_going(true);
/// let file = StepFile::read_with("../../tests/data/pinned-plate.step", &options)?;
/// for skipped in file.skipped() {
///     eprintln!("skipped {skipped}");
/// }
/// # Ok::<(), locule_exchange::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct StepOptions {
    pub(crate) keep_going: bool,
    pub(crate) surfaces: bool,
}

impl StepOptions {
    /// The defaults: the first solid or product that cannot be read refuses the file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether a solid or a product that cannot be read is [`Skipped`], and the rest is read.
    /// Broken syntax, a damaged archive, a limit and an internal error still refuse the whole file.
    #[must_use]
    pub fn keep_going(mut self, keep_going: bool) -> Self {
        self.keep_going = keep_going;
        self
    }

    /// Whether surfaces are read beside solids. In a file with no solid they always are.
    #[must_use]
    pub fn surfaces(mut self, surfaces: bool) -> Self {
        self.surfaces = surfaces;
        self
    }

    /// Whether the reading goes on without the thing that gave `error`.
    pub(super) fn tolerates(&self, error: &Error) -> bool {
        match error {
            Error::Referenced { source, .. } => self.tolerates(source),
            // An archive shows that it is damaged only once the work of unpacking it is done.
            Error::TooLarge | Error::Archive(_) => false,
            _ => self.keep_going && !error.is_internal(),
        }
    }
}

/// A body or a product of a STEP file that was not read. Each occurrence of it is listed.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// The file that has its entity: the one that was read, or the name by which that refers to
    /// another. It is `None` for content that came from no file.
    #[serde(serialize_with = "lossy")]
    pub file: Option<PathBuf>,
    /// The path of the [`Component`](super::Component) that lacks it.
    pub path: String,
    /// Its own name, if it has one.
    pub name: Option<String>,
    /// The number of its entity.
    pub entity: u64,
    /// The type of its entity, such as `GEOMETRIC_CURVE_SET`.
    pub kind: String,
    /// Why it was not read.
    pub reason: String,
}

/// Writes a path as text, even if it is not UTF-8.
fn lossy<S: serde::Serializer>(file: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    let text = file.as_ref().map(|file| file.to_string_lossy());
    serde::Serialize::serialize(&text, serializer)
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} {}", self.entity, self.kind)?;
        if let Some(name) = &self.name {
            write!(f, " {name:?}")?;
        }
        write!(f, " in {:?}", self.path)?;
        if let Some(file) = &self.file {
            write!(f, " of {}", file.display())?;
        }
        write!(f, ": {}", self.reason)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::guarded;

    #[test]
    fn a_panic_is_never_skipped() {
        let empty: &[u8] = &[];
        let panic = guarded(|| "the solid #12".into(), || Ok(empty[0])).unwrap_err();
        let fault = Error::Content {
            line: 1,
            problem: "the shell is open".into(),
        };
        let options = StepOptions::new().keep_going(true);
        assert!(options.tolerates(&fault) && !StepOptions::new().tolerates(&fault));
        assert!(!options.tolerates(&panic));
        assert!(!options.tolerates(&panic.in_referenced_file("pin.step")));
    }
}
