//! Gzip and zip archives of STEP files that refer to each other.
//!
//! A changed byte of an archive mostly fails its checksum. So input that is no archive is packed
//! here: form feeds part it into files, which are called as in the seeds.

#![no_main]

mod checks;

use std::io::Write;

const NAMES: [&str; 4] = ["main.stp", "external_child.step", "parts/a.stp", "b.stpZ"];

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

fn zip(files: &[u8]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, content) in NAMES.into_iter().zip(files.split(|byte| *byte == 0x0c)) {
        let (mut entry, config) = archive.new_file(name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        if name.ends_with('Z') {
            writer.write_all(&gzip(content)).unwrap();
        } else {
            writer.write_all(content).unwrap();
        }
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(b"PK") || bytes.starts_with(b"\x1f\x8b") {
        checks::read(bytes);
    } else {
        checks::read(&zip(bytes));
    }
});
