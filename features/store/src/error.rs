//! What can go wrong with a database.

use rusqlite::ErrorCode;

/// Why an operation was refused. The file and the product are always as they were before.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is something else.
    #[error("it is not a product database")]
    Foreign,
    /// A later release wrote the file.
    #[error("its format is version {0}, and this program reads version {latest} and earlier", latest = crate::file::VERSION)]
    Newer(i64),
    /// The file is not as it was written.
    #[error("it is damaged: {0}")]
    Damaged(String),
    /// Another writer has committed a change that this one has not seen.
    #[error(
        "conflict: this change was made on revision {seen}, and revision {latest} has changed {what} since"
    )]
    Stale {
        /// The revision that the change was made on.
        seen: u64,
        /// The revision that got there first.
        latest: u64,
        /// What that changed.
        what: String,
    },
    /// No published change with this number is waiting.
    #[error("change {0} is not waiting to be accepted or rejected")]
    NotPending(u64),
    /// A version that was asked for is not there, or cannot be made.
    #[error("{0}")]
    Version(String),
    /// A change was rejected without a reason.
    #[error("a rejection needs a reason")]
    NoReason,
    /// The product refused the change.
    #[error(transparent)]
    Product(#[from] locule_product::Error),
    /// The file cannot be read or written, or another writer has held it for too long.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

/// The result of an operation on a database.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::NotADatabase) => Self::Foreign,
            // Our statements are sound, so what they fail on is a missing table or a value of the wrong type.
            None | Some(ErrorCode::DatabaseCorrupt | ErrorCode::Unknown) => {
                Self::Damaged(error.to_string())
            }
            Some(_) => Self::Io(std::io::Error::other(error.to_string())),
        }
    }
}
