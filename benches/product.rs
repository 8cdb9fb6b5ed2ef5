//! One change to a product against building all of it again. `LOCULE_FEATURES` sets the size.

use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use locule::product::Product;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A plate with holes, pockets and bosses in turn. Each hole has a constraint, and a rule gives it a finish.
fn plate(features: usize) -> String {
    let side = features.isqrt() + 1;
    let head = format!(
        "block plate {{ length = {size}, width = {size}, height = 20 }}
        rule fine when hole(?h), ?h.diameter < 7 mm then {{ let ?h.wall.roughness = 1.6 um }}\n",
        size = 20 * side
    );
    let feature = |k: usize| {
        let place = format!(
            "on = plate.top, x = {}, y = {}",
            10 + 20 * (k % side),
            10 + 20 * (k / side)
        );
        match k % 3 {
            0 => format!(
                "hole f{k} {{ {place}, diameter = 6, depth = 10, require slim: self.depth <= 3 * self.diameter }}\n"
            ),
            1 => format!("pocket f{k} {{ {place}, length = 12, width = 8, depth = 5 }}\n"),
            _ => format!(
                "boss f{k} {{ {place}, diameter = f{}.length - 2 mm, height = 4 }}\n",
                k - 1
            ),
        }
    };
    (0..features - 1)
        .map(feature)
        .fold(head, |text, line| text + &line)
}

fn main() {
    let size = std::env::var("LOCULE_FEATURES").map_or(10_000, |size| {
        size.parse().expect("LOCULE_FEATURES is a count")
    });
    let text = plate(size);
    let quick = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500));
    let mut criterion = quick
        .measurement_time(Duration::from_secs(3))
        .configure_from_args();
    let mut group = criterion.benchmark_group("product");
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("regenerate", |bencher| {
        bencher.iter_with_large_drop(|| Product::parse(&text).expect("it builds"))
    });

    // A diameter makes the rule fire or retract, and a length carries to a boss.
    let mut product = Product::parse(&text).expect("it builds");
    for (name, offset, values) in [("diameter", 0, [8.0, 6.0]), ("length", 1, [14.0, 12.0])] {
        let places = (0..size / 3 - 1).cycle().step_by(37);
        let mut turns =
            places.flat_map(|k| values.map(|value| (format!("f{}.{name}", 3 * k + offset), value)));
        group.bench_function(format!("set {name}"), |bencher| {
            bencher.iter(|| {
                let (path, value) = turns.next().expect("the turns repeat");
                assert!(
                    !product
                        .set(&path, value)
                        .expect("the change is made")
                        .reshaped
                        .is_empty()
                );
            });
        });
    }
    group.finish();
    criterion.final_summary();
}
