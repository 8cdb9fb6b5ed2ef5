//! The process's memory: how soon it is given back, and its peak where Linux tells it.

/// From this many features on, memory matters more than the page faults that giving it back costs.
const MANY_FEATURES: usize = 5000;

/// Tells the allocator what to expect. Left alone it keeps freed pages for a while, which adds a quarter to
/// the peak of a large build.
#[expect(unsafe_code, reason = "the option has no safe setter")]
pub fn expect(features: usize) {
    const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
    let milliseconds = if features < MANY_FEATURES { 10 } else { 0 };
    // SAFETY: it stores an integer in a table, and no other thread is at work.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, milliseconds) }
}

/// Makes the peak start again from what is in use.
pub fn reset_peak() {
    // Where this is not allowed, the peak is that since the process began.
    let _ = std::fs::write("/proc/self/clear_refs", "5");
}

/// The most bytes that were resident at once.
pub fn peak() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .trim()
        .strip_suffix("kB")?;
    Some(kibibytes.trim().parse::<u64>().ok()? << 10)
}
