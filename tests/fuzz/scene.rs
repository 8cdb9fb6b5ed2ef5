//! Any bytes are read as a scene or refused, and what is read is written so that it reads back the same.

#![no_main]

use locule_exchange::Scene;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A scene that names a file would have the fuzzer read whatever is on the machine.
    let letters: Vec<u8> = bytes.iter().copied().filter(|byte| *byte != 0).collect();
    if letters
        .windows(4)
        .any(|word| word == b"file" || word == b"\\u00")
    {
        return;
    }
    if let Ok(scene) = Scene::parse(bytes) {
        assert_eq!(Scene::parse(scene.to_json().unwrap()).unwrap(), scene);
    }
});
