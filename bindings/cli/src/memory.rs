//! The process's peak memory, where Linux tells it.

/// Makes the peak start again from what is in use.
pub fn reset_peak() {
    // Where this is not allowed, the peak is that since the process began.
    let _ = std::fs::write("/proc/self/clear_refs", "5");
}

/// The most bytes that were resident at once.
pub fn peak() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().strip_suffix("kB")?;
    Some(kibibytes.trim().parse::<u64>().ok()? << 10)
}
