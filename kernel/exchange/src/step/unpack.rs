//! From the bytes of a file, packed or not, to its table of entities.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;

use super::StepFile;
use super::archive::{self, ROOT, Zip};
use super::documents::Documents;
use super::folder::resolve;
use super::syntax::Table;
use crate::{Error, Result, foreign};

/// The table of a file that is not in a zip archive. Its unpacked size is taken from `allowance`.
pub(super) fn parse(bytes: &[u8], name: &str, allowance: &mut u64) -> Result<Table> {
    let mut bytes = Cow::Borrowed(bytes);
    if archive::is_gzip(&bytes) {
        bytes = archive::gunzip(&bytes, *allowance)?.into();
    }
    *allowance = allowance
        .checked_sub(bytes.len() as u64)
        .ok_or(Error::TooLarge)?;
    if !StepFile::is_step(&bytes) {
        if let Some(format) = foreign::format_of(&bytes, Path::new(name)) {
            return Err(Error::OtherFormat(format));
        } else if archive::is_gzip(&bytes) || archive::is_zip(&bytes) {
            return Err(Error::Archive(
                "the archive holds another; unpack it first".into(),
            ));
        }
    }
    let table = Table::parse(&crate::text::narrowed(&bytes)?)?;
    if table.schema_name().starts_with("IFC") {
        return Err(Error::OtherFormat("an IFC building model"));
    }
    Ok(table)
}

/// The name of the main file in a zip archive that is itself called `name`.
pub(super) fn main_file(zip: &Zip, name: &str, allowance: u64) -> Result<String> {
    if zip.has(ROOT) {
        return Ok(ROOT.into());
    }
    let mut candidates: Vec<&str> = zip
        .names()
        .filter(|name| StepFile::is_named(name))
        .collect();
    if candidates.is_empty() {
        let format = zip.names().find_map(foreign::format_of_zip_with);
        if let Some(format) = format.or_else(|| foreign::format_of(&[], Path::new(name))) {
            return Err(Error::OtherFormat(format));
        } else if zip.names().count() != 1 {
            return Err(Error::Archive("the zip archive has no STEP file".into()));
        }
        candidates.extend(zip.names());
    }
    if candidates.len() > 1 {
        let referenced = referenced_names(zip, &candidates, allowance)?;
        candidates.retain(|name| {
            let name = name.to_lowercase();
            !referenced.contains(&name) && !referenced.contains(name.trim_end_matches('z'))
        });
    }
    match candidates[..] {
        [only] => Ok(only.into()),
        [] => Err(Error::Archive(
            "the files in the zip archive refer to each other".into(),
        )),
        [first, second, ..] => Err(Error::Archive(format!(
            "the zip archive has {} separate STEP files, such as {first:?} and {second:?}; unpack \
             it and choose one",
            candidates.len()
        ))),
    }
}

/// The names, in lower case, that some `members` of an archive refer to.
fn referenced_names(zip: &Zip, members: &[&str], mut allowance: u64) -> Result<BTreeSet<String>> {
    let mut referenced = BTreeSet::new();
    for member in members {
        // A file that is broken is reported if the main one turns out to need it.
        let table = match parse(&zip.read(member, allowance)?, member, &mut allowance) {
            Ok(table) => table,
            Err(error @ (Error::TooLarge | Error::Archive(_))) => return Err(error),
            Err(_) => continue,
        };
        let documents = Documents::of(&table)?;
        for document in table
            .iter()
            .filter(|entity| entity.kind().starts_with("DOCUMENT"))
        {
            for name in documents.names(document).unwrap_or_default() {
                let name = resolve(member, &name).ok().filter(|name| name != member);
                referenced.extend(name.map(|name| name.to_lowercase()));
            }
        }
    }
    Ok(referenced)
}
