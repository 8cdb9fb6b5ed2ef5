//! The time stamp in a file's header.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::{Error, Result};

/// Seconds since 1970: the end of the year 9999, after which a year has more than four digits.
const LAST_SECOND: u64 = 253_402_300_799;

/// The stamp of a file that has to be the same whenever it is written.
pub(crate) const UNDATED: &str = "1970-01-01T00:00:00Z";

/// The time that `SOURCE_DATE_EPOCH` gives for reproducible output, or else the present.
pub(crate) fn time_stamp() -> Result<String> {
    let given = std::env::var_os("SOURCE_DATE_EPOCH").unwrap_or_default();
    stamp_of(given.to_string_lossy().trim())
}

fn stamp_of(given: &str) -> Result<String> {
    let seconds = if given.is_empty() {
        let elapsed = SystemTime::now().duration_since(UNIX_EPOCH);
        elapsed.unwrap_or_default().as_secs().min(LAST_SECOND)
    } else {
        let seconds = given.parse().ok().filter(|seconds| *seconds <= LAST_SECOND);
        seconds.ok_or_else(|| {
            Error::Export(format!(
                "SOURCE_DATE_EPOCH must be whole seconds since 1970, up to {LAST_SECOND}, not {given:?}"
            ))
        })?
    };
    let time = UNIX_EPOCH + Duration::from_secs(seconds);
    Ok(humantime::format_rfc3339_seconds(time).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_given_time_is_used_or_refused() {
        assert_eq!(stamp_of("0").unwrap(), UNDATED);
        assert_eq!(stamp_of("1709210096").unwrap(), "2024-02-29T12:34:56Z");
        assert_eq!(stamp_of("253402300799").unwrap(), "9999-12-31T23:59:59Z");
        assert!(stamp_of("").unwrap().as_str() > "2024");
        for bad in ["yesterday", "-1", "1.5", "253402300800"] {
            assert!(stamp_of(bad).unwrap_err().to_string().contains(bad));
        }
    }
}
