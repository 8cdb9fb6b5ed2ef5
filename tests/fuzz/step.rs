//! Any bytes are read as STEP or refused, and what is read has finite measures.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(file) = locule_exchange::StepFile::parse(bytes) {
        assert!(file.volume().is_finite() && file.area().is_finite());
        assert_eq!(file.solids().len(), file.solid_count());
    }
});
