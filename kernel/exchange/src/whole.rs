//! Writes a file whole or not at all.

use std::io::Write;
use std::path::Path;

use crate::{Error, Result};

/// Writes beside `path` and then renames, so that any file that was there stays until the new one is complete.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let attempt = || {
        // A link is followed, and stays a link.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let old = target.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(std::io::Error::other("it is not a regular file"));
        }
        // Opened as any file is, so that it gets the usual permissions.
        let mut file = tempfile::Builder::new()
            .prefix(".locule-")
            .make_in(target.parent().unwrap_or(&target), |path| {
                std::fs::File::create_new(path)
            })?;
        old.map_or(Ok(()), |old| {
            file.as_file().set_permissions(old.permissions())
        })?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(target).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|source| Error::Io {
        path: path.to_owned(),
        source,
    })
}
