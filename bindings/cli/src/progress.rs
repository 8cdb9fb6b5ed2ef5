//! A progress bar for long work, shown only on a terminal.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use locule::{Monitor, Step};

/// Work that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(300);
const REFRESH: Duration = Duration::from_millis(80);

/// A bar for `count` things. It draws nothing unless standard error is a terminal.
pub fn bar(name: &'static str, count: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:12} [{bar:30}] {pos}/{len} {elapsed}");
    let style = style.map_or_else(
        |_| ProgressStyle::default_bar(),
        |style| style.progress_chars("=> "),
    );
    ProgressBar::new(count as u64)
        .with_style(style)
        .with_message(name)
        .with_finish(ProgressFinish::AndClear)
}

/// Runs `work`, which builds a model that reports to `monitor`. It then does the `later` things, each a
/// name and a count, and counts them off on its argument, which it sets to 1 when the build is done.
pub fn watch<T>(
    monitor: &Monitor,
    later: &[(&'static str, usize)],
    work: impl FnOnce(&AtomicUsize) -> T,
) -> T {
    let done = AtomicUsize::new(0);
    if !std::io::stderr().is_terminal() {
        return work(&done);
    }
    let (running, ended) = channel::<()>();
    std::thread::scope(|scope| {
        let done = &done;
        scope.spawn(move || {
            if ended.recv_timeout(PATIENCE) != Err(RecvTimeoutError::Timeout) {
                return;
            }
            let bar = bar("", 0);
            while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                let (name, position, length) = stage(monitor.step(), later, done.load(Relaxed));
                bar.set_length(length as u64);
                bar.set_position(position as u64);
                bar.set_message(name);
            }
            bar.finish_and_clear();
        });
        let result = work(done);
        drop(running);
        result
    })
}

fn stage(step: Step, later: &[(&'static str, usize)], done: usize) -> (&'static str, usize, usize) {
    let Some(mut rest) = done.checked_sub(1) else {
        return (step.name(), step as usize, Step::ALL.len());
    };
    for &(name, count) in later {
        if rest < count {
            return (name, rest, count);
        }
        rest -= count;
    }
    ("done", 1, 1)
}
