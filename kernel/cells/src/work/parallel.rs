//! Parallel loops on the current rayon pool.
//!
//! Results come back in the order of the input, so any number of threads gives the same bytes.
//! Each loop takes a *grain*: the number of items below which waking another thread costs more than
//! it saves. Such a loop stays on the caller's thread, which is what keeps edits quick.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

/// A long loop is cut into about this many chunks, which is enough to balance the threads.
const CHUNKS: usize = 128;

/// No chunk has more than this many grains, so that what it makes stays in the cache.
const MOST_GRAINS: usize = 16;

/// Calls `job` for each number below `count`, on any thread.
///
/// This takes a trait object so that rayon's machinery is compiled once. Compiling it for each of
/// the kernel's loops would add a minute to the build, and a job is too long for the call to matter.
fn run_jobs(count: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().for_each(job);
}

/// The results of `job` for each number below `count`, in order.
fn collect_jobs<R: Send>(count: usize, job: &(dyn Fn(usize) -> R + Sync)) -> Vec<R> {
    let slots: Vec<Mutex<Option<R>>> = (0..count).map(|_| Mutex::new(None)).collect();
    run_jobs(count, &|index| {
        let result = job(index);
        *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
    });
    let mut results = Vec::with_capacity(count);
    for slot in slots {
        let result = slot.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.push(result.expect("every job has run"));
    }
    results
}

/// `work` of each chunk of `size` items.
fn in_chunks<T: Sync, R: Send>(
    items: &[T],
    size: usize,
    work: &(dyn Fn(&[T]) -> R + Sync),
) -> Vec<R> {
    collect_jobs(items.len().div_ceil(size), &|index| {
        let start = index * size;
        work(&items[start..items.len().min(start + size)])
    })
}

/// `work` of each item, in parallel if there are more than `grain`.
pub(crate) fn map<T: Sync, R: Send>(
    items: &[T],
    grain: usize,
    work: impl Fn(&T) -> R + Sync + Send,
) -> Vec<R> {
    let map_chunk = |chunk: &[T]| chunk.iter().map(&work).collect::<Vec<R>>();
    if items.len() <= grain {
        return map_chunk(items);
    }
    let size = (grain / 4 + 1).max(items.len() / CHUNKS);
    let mut results = Vec::with_capacity(items.len());
    for mut chunk in in_chunks(items, size, &map_chunk) {
        results.append(&mut chunk);
    }
    results
}

/// `work` of each chunk of items, in parallel if there are more than `grain` items.
///
/// Where the chunks begin and end does not depend on the number of threads.
pub(crate) fn map_chunks<T: Sync, R: Send>(
    items: &[T],
    grain: usize,
    work: impl Fn(&[T]) -> R + Sync + Send,
) -> Vec<R> {
    if items.len() <= grain {
        return vec![work(items)];
    }
    let size = (grain / 2).max(items.len() / CHUNKS).max(1);
    in_chunks(items, size.min(MOST_GRAINS * grain), &work)
}

/// `work` of each item, which it consumes, in parallel if there are several.
pub(crate) fn map_owned<T: Send, R: Send>(
    items: Vec<T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    if items.len() <= 1 {
        return items.into_iter().map(work).collect();
    }
    let slots: Vec<Mutex<Option<T>>> = items
        .into_iter()
        .map(|item| Mutex::new(Some(item)))
        .collect();
    collect_jobs(slots.len(), &|index| {
        let item = slots[index]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        work(item.expect("each job runs once"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_the_input() {
        let numbers: Vec<u32> = (0..10_001).collect();
        let doubled: Vec<u32> = numbers.iter().map(|number| 2 * number).collect();
        assert_eq!(map(&numbers, 8, |number| 2 * number), doubled);
        assert_eq!(map_chunks(&numbers, 8, <[u32]>::to_vec).concat(), numbers);
        assert_eq!(map_owned(numbers, |number| 2 * number), doubled);
    }

    #[test]
    fn chunks_do_not_depend_on_the_threads() {
        let numbers = [0u8; 5000];
        let sizes_on = |threads: usize| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap()
                .install(|| map_chunks(&numbers, 24, <[u8]>::len))
        };
        assert!(sizes_on(1).len() > 1);
        assert_eq!(sizes_on(1), sizes_on(3));
    }
}
