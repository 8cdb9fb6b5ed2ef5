//! Gzip and zip archives, which are known by their first bytes and are unpacked in memory.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Read, Write};

use flate2::bufread::{DeflateDecoder, GzDecoder};
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use crate::{Error, Result};

/// The name that ISO 10303-21 gives to the main file of a zip archive.
pub(super) const ROOT: &str = "ISO-10303.p21";

pub(super) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

fn damaged(format: &str, cause: impl Display) -> Error {
    Error::Archive(format!(
        "the {format} archive is damaged or truncated: {cause}"
    ))
}

fn too_large() -> Error {
    let limit = crate::LARGEST_FILE >> 20;
    Error::Archive(format!(
        "the archive unpacks to more than the limit of {limit} MiB"
    ))
}

/// Unpacks each member of a gzip file in turn, up to `most` bytes. Padding at its end is ignored.
fn inflate(mut packed: &[u8], most: u64, out: &mut impl Write) -> Result<()> {
    let mut size = 0;
    while is_gzip(packed) {
        let mut member = GzDecoder::new(&mut packed).take(most - size + 1);
        size += io::copy(&mut member, out).map_err(|error| damaged("gzip", error))?;
        if size > most {
            return Err(too_large());
        }
    }
    Ok(())
}

/// The content of a gzip file, unless that has more than `most` bytes.
pub(super) fn gunzip(packed: &[u8], most: u64) -> Result<Vec<u8>> {
    // The file ends with its size, unless it is truncated. One that seems too large is first
    // unpacked into nothing, which tells the two apart and takes no memory.
    let size = packed
        .last_chunk()
        .map_or(0, |end| u32::from_le_bytes(*end));
    if u64::from(size) > most {
        inflate(packed, most, &mut io::sink())?;
    }
    let mut bytes = Vec::new();
    inflate(packed, most, &mut bytes)?;
    Ok(bytes)
}

struct Member {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    is_encrypted: bool,
}

/// A zip archive whose files are unpacked as they are asked for.
pub(super) struct Zip<'a> {
    archive: ZipSliceArchive<&'a [u8]>,
    members: BTreeMap<String, Member>,
}

impl<'a> Zip<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let archive = ZipArchive::from_slice(bytes).map_err(|error| damaged("zip", error))?;
        let mut members = BTreeMap::new();
        for entry in archive.entries() {
            let entry = entry.map_err(|error| damaged("zip", error))?;
            let name = String::from_utf8_lossy(entry.file_path().as_ref()).replace('\\', "/");
            // macOS adds a hidden twin of each file, which holds its attributes.
            let is_hidden = name
                .rsplit('/')
                .next()
                .is_some_and(|last| last.starts_with("._"));
            if entry.is_dir() || is_hidden {
                continue;
            }
            let member = Member {
                place: entry.wayfinder(),
                method: entry.compression_method(),
                is_encrypted: entry.flags().is_encrypted(),
            };
            let name = name.trim_start_matches("./");
            if members.insert(name.to_owned(), member).is_some() {
                return Err(Error::Archive(format!(
                    "the zip archive has {name:?} twice"
                )));
            }
        }
        Ok(Self { archive, members })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.members.keys().map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        self.members.contains_key(name)
    }

    /// The content of a file that it [has](Self::has), unless that has more than `most` bytes.
    pub fn read(&self, name: &str, most: u64) -> Result<Vec<u8>> {
        let member = &self.members[name];
        let refusal = |problem| Error::Archive(format!("{name:?} in the zip archive {problem}"));
        if member.is_encrypted {
            return Err(refusal("is encrypted; unpack it first"));
        }
        let size = member.place.uncompressed_size_hint();
        if size > most {
            return Err(too_large());
        }
        let entry = self.archive.get_entry(member.place);
        let entry = entry.map_err(|error| damaged("zip", error))?;
        let content: Box<dyn Read> = match member.method {
            CompressionMethod::STORE => Box::new(entry.data()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(entry.data())),
            _ => return Err(refusal("is neither stored nor deflated; unpack it first")),
        };
        // A file that is longer than the archive says fails the check of its size.
        let mut checked = entry.verifying_reader(content.take(size + 1));
        let mut bytes = Vec::new();
        checked
            .read_to_end(&mut bytes)
            .map_err(|error| damaged("zip", error))?;
        Ok(bytes)
    }
}

/// A zip archive that stores these files as they are.
pub(super) fn zip(files: &BTreeMap<String, Vec<u8>>) -> Result<Vec<u8>> {
    let write = || -> Result<Vec<u8>, rawzip::Error> {
        let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
        for (name, content) in files {
            let (mut entry, config) = archive.new_file(name).start()?;
            let mut writer = config.wrap(&mut entry);
            writer.write_all(content)?;
            let (_, descriptor) = writer.finish()?;
            entry.finish(descriptor)?;
        }
        archive.finish()
    };
    write().map_err(|error| Error::Archive(format!("the files cannot be packed: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gzip(content: &[u8]) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(content).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn the_limit_is_on_all_the_members_of_a_gzip_file() {
        let packed = [gzip(&[b'a'; 600]), gzip(&[b'b'; 400]), vec![0; 9]].concat();
        assert_eq!(gunzip(&packed, 1000).unwrap().len(), 1000);
        assert!(
            gunzip(&packed, 999)
                .unwrap_err()
                .to_string()
                .contains("limit")
        );
    }

    #[test]
    fn a_zip_archive_cannot_understate_its_size() {
        let mut bytes = zip(&BTreeMap::from([("a.stp".into(), vec![b'a'; 200])])).unwrap();
        let read = |bytes: &[u8], most| Zip::open(bytes)?.read("a.stp", most);
        assert_eq!(read(&bytes, 200).unwrap().len(), 200);
        assert!(read(&bytes, 199).unwrap_err().to_string().contains("limit"));

        // The directory has the unpacked size 24 bytes into the file's record.
        let record = bytes.windows(4).position(|mark| mark == b"PK\x01\x02");
        bytes[record.unwrap() + 24] = 100;
        assert!(
            read(&bytes, 199)
                .unwrap_err()
                .to_string()
                .contains("damaged")
        );
    }
}
