//! The files that a STEP file may refer to: those in and under its folder, or in its zip archive.
//!
//! A reference is text from a stranger, so it never leads anywhere else: not by `..`, a full path,
//! a URL or a symbolic link. Names here start at the folder, and have `/` between their parts.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::archive::Zip;
use crate::{Error, Result};

const OUTSIDE: &str = "is outside the folder of the STEP file";

/// The name of the file that the one called `from` means by `reference`, or why there is none.
pub(super) fn resolve(from: &str, reference: &str) -> Result<String, &'static str> {
    let reference = reference.replace('\\', "/");
    if reference.contains("://") {
        return Err("is a URL, and those are never followed");
    } else if reference.starts_with('/') || reference.contains(':') {
        return Err("is a full path; only names within the folder of the STEP file are followed");
    }
    let mut parts: Vec<&str> = from.split('/').collect();
    parts.pop();
    for part in reference.split('/') {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop().ok_or(OUTSIDE)?,
            _ => parts.push(part),
        }
    }
    Ok(parts.join("/"))
}

enum Place<'a> {
    Nowhere,
    Disk(PathBuf),
    Archive(Zip<'a>),
}

pub(super) struct Folder<'a> {
    place: Place<'a>,
    /// By subfolder: the names in it, by their lower case.
    listings: HashMap<String, HashMap<String, String>>,
    /// The files on disk that have been read.
    pub opened: Vec<PathBuf>,
}

impl<'a> Folder<'a> {
    fn at(place: Place<'a>) -> Self {
        Self {
            place,
            listings: HashMap::new(),
            opened: Vec::new(),
        }
    }

    /// The folder that `file` is in. Content that came from no file has none.
    pub fn around(file: Option<&Path>) -> Self {
        let full = file.and_then(|file| std::path::absolute(file).ok());
        let folder = full.and_then(|full| full.parent()?.canonicalize().ok());
        Self::at(folder.map_or(Place::Nowhere, Place::Disk))
    }

    pub fn of(zip: Zip<'a>) -> Self {
        Self::at(Place::Archive(zip))
    }

    fn has(&self, name: &str) -> bool {
        match &self.place {
            Place::Nowhere => false,
            Place::Disk(folder) => folder.join(name).exists(),
            Place::Archive(zip) => zip.has(name),
        }
    }

    /// The names in the subfolder `prefix`, which is empty or ends with a slash.
    fn list(&self, prefix: &str) -> Vec<String> {
        let mut names = Vec::new();
        match &self.place {
            Place::Nowhere => {}
            Place::Disk(folder) => {
                let inner = folder.join(prefix).canonicalize().ok();
                let inner = inner.filter(|inner| inner.starts_with(folder));
                let entries = inner.and_then(|inner| inner.read_dir().ok());
                for entry in entries.into_iter().flatten().flatten() {
                    names.extend(entry.file_name().into_string());
                }
            }
            Place::Archive(zip) => {
                for rest in zip.names().filter_map(|name| name.strip_prefix(prefix)) {
                    names.extend(rest.split('/').next().map(str::to_owned));
                }
            }
        }
        names.sort_unstable();
        names
    }

    /// `name` in the letter case that the folder has. Files from Windows often differ in that.
    fn in_own_case(&mut self, name: &str) -> Option<String> {
        let mut found = String::new();
        for part in name.split('/') {
            if !found.is_empty() {
                found.push('/');
            }
            if !self.listings.contains_key(&found) {
                let names = self.list(&found).into_iter();
                let listing = names.map(|name| (name.to_lowercase(), name)).collect();
                self.listings.insert(found.clone(), listing);
            }
            let own = self.listings[&found].get(&part.to_lowercase())?;
            found.push_str(own);
        }
        self.has(&found).then_some(found)
    }

    /// The name under which the folder has the file `name`, or why it has none. An assembly keeps
    /// its references when each of its files is packed, so `a.stp` may be there as `a.stpZ`.
    pub fn find(&mut self, name: &str) -> Result<String, &'static str> {
        let found = if self.has(name) {
            Some(name.to_owned())
        } else {
            let own = self.in_own_case(name);
            own.or_else(|| self.in_own_case(&format!("{name}Z")))
        };
        match (&self.place, found) {
            (Place::Nowhere, _) => Err("cannot be found, since the content came from no folder"),
            (_, None) => Err("is missing"),
            (Place::Archive(_), Some(found)) => Ok(found),
            (Place::Disk(folder), Some(found)) => match folder.join(&found).canonicalize() {
                Ok(full) if !full.starts_with(folder) => Err(OUTSIDE),
                Ok(full) if full.is_file() => Ok(found),
                _ => Err("is not a regular file"),
            },
        }
    }

    /// The content of a file that was [found](Self::find), unless it has more than `most` bytes.
    pub fn read(&mut self, name: &str, most: u64) -> Result<Vec<u8>> {
        match &self.place {
            Place::Nowhere => unreachable!("no file is found in no folder"),
            Place::Archive(zip) => zip.read(name, most),
            Place::Disk(folder) => {
                let path = folder.join(name);
                if path.metadata().is_ok_and(|facts| facts.len() > most) {
                    return Err(Error::TooLarge);
                }
                self.opened.push(path.clone());
                crate::read_bytes(&path)
            }
        }
    }
}
