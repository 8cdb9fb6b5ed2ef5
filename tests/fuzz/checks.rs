//! What must hold for any content that is given to the STEP reader.

use locule_exchange::{StepFile, StepOptions};

/// Reads `bytes` with and without `keep_going`. The reader reports its panics as internal errors,
/// so those are findings too.
pub fn read(bytes: &[u8]) {
    let strict = StepFile::parse(bytes);
    let lenient = StepFile::parse_with(bytes, &StepOptions::new().keep_going(true));
    for outcome in [&strict, &lenient] {
        match outcome {
            Ok(file) => {
                assert!(file.volume().is_finite() && file.area().is_finite());
                assert_eq!(file.solids().len(), file.solid_count());
            }
            Err(error) => assert!(!error.is_internal(), "{error}"),
        }
    }
    // Going on changes nothing in a file that has no fault, and never hides one.
    match (strict, lenient) {
        (Ok(strict), lenient) => assert_eq!(strict.volume(), lenient.unwrap().volume()),
        (Err(_), Ok(lenient)) => assert!(!lenient.skipped().is_empty()),
        (Err(_), Err(_)) => {}
    }
}
