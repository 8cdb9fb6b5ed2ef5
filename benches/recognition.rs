//! Parts recognised and generated a second, on all cores. `LOCULE_PARTS` names a folder of STEP files to recognise;
//! without it, generated parts are.

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};
use locule::StepFile;
use locule::recognition::{Generator, Part, Recognition};
use rayon::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const GENERATED: u64 = 200;

fn generate(seed: u64) -> String {
    Generator::new()
        .part(seed)
        .and_then(|part| part.to_step())
        .expect("the seed gives a part")
        .0
}

fn recognise(file: StepFile) -> usize {
    Part::new(file.shape())
        .and_then(|part| Recognition::of(&part))
        .expect("it is recognised")
        .instances()
        .len()
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .measurement_time(Duration::from_secs(8))
        .configure_from_args();
    let mut group = criterion.benchmark_group("recognition");
    group
        .sampling_mode(SamplingMode::Flat)
        .throughput(Throughput::Elements(GENERATED));
    let all = || {
        (0..GENERATED)
            .into_par_iter()
            .map(generate)
            .collect::<Vec<_>>()
    };
    group.bench_function("generate", |bencher| bencher.iter(all));
    if let Some(folder) = std::env::var_os("LOCULE_PARTS") {
        let entries = std::fs::read_dir(folder)
            .expect("LOCULE_PARTS is a folder")
            .flatten();
        let paths: Vec<_> = entries
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|end| end == "step"))
            .collect();
        let read = |path| recognise(StepFile::read(path).expect("it is read"));
        group.throughput(Throughput::Elements(paths.len() as u64));
        group.bench_function("read and recognise", |bencher| {
            bencher.iter(|| paths.par_iter().map(read).sum::<usize>())
        });
    } else {
        let (texts, parse) = (all(), |text| {
            recognise(StepFile::parse(text).expect("it is read"))
        });
        group.bench_function("parse and recognise", |bencher| {
            bencher.iter(|| texts.par_iter().map(parse).sum::<usize>())
        });
    }
    group.finish();
    criterion.final_summary();
}
