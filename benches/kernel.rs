//! Building, classifying and editing each workload. `LOCULE_FEATURES` sets the size.

use std::time::Duration;

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode, Throughput};
use locule::Model;
use locule_workloads::WORKLOADS;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    let size = std::env::var("LOCULE_FEATURES").map_or(10_000, |size| {
        size.parse().expect("LOCULE_FEATURES is a count")
    });
    let pools = [1, 2].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .expect("threads start")
    });
    let quick = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(3));
    let mut criterion = quick.configure_from_args();
    for workload in WORKLOADS {
        let features = workload.features(size, 0);
        let mut model = Model::build(features.clone()).expect("the workload builds");
        let mut group = criterion.benchmark_group(workload.name);
        group.sampling_mode(SamplingMode::Flat);
        for pool in &pools {
            let threads = pool.current_num_threads();
            group
                .throughput(Throughput::Elements(features.len() as u64))
                .bench_function(BenchmarkId::new("build", threads), |bencher| {
                    bencher.iter_batched(
                        || features.clone(),
                        |features| pool.install(|| Model::build(features)),
                        BatchSize::PerIteration,
                    );
                });
            group.throughput(Throughput::Elements(model.interaction_count() as u64));
            group.bench_function(BenchmarkId::new("classify", threads), |bencher| {
                bencher.iter(|| pool.install(|| model.classify()))
            });
        }
        let mut turns = features
            .iter()
            .skip(1)
            .cycle()
            .step_by(37)
            .zip([0.37, 0.23, -0.37].into_iter().cycle());
        group
            .throughput(Throughput::Elements(1))
            .bench_function("edit", |bencher| {
                bencher.iter(|| {
                    let (feature, shift) = turns.next().expect("the turns repeat");
                    model
                        .replace(feature.clone().at(
                            feature.origin.x + shift,
                            feature.origin.y,
                            feature.origin.z,
                        ))
                        .expect("the edit is made")
                });
            });
    }
    criterion.final_summary();
}
