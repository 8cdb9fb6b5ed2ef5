//! Any bytes are read as STEP or refused, and what is read has finite measures.

#![no_main]

mod checks;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| checks::read(bytes));
