//! The cost of an impact query, by the size of its answer and the size of the graph.

use std::time::Duration;

use criterion::{Criterion, Throughput};
use locule::graph::{Direction, Graph};

/// A tree with ten branches at each node, whose leaves each touch the next.
fn tree(levels: u32) -> Graph {
    let (count, leaves) = ((10usize.pow(levels + 1) - 1) / 9, 10usize.pow(levels));
    let nodes: Vec<String> = (0..count)
        .map(|node| format!(r#"{{"name": "n{node}", "type": "artifact"}}"#))
        .collect();
    let link = |from: usize, kind: &str, to: usize| {
        format!(r#"{{"from": "n{from}", "kind": "{kind}", "to": "n{to}"}}"#)
    };
    let branches = (1..count).map(|node| link((node - 1) / 10, "predecessor", node));
    let links: Vec<String> = branches
        .chain((count - leaves + 1..count).map(|leaf| link(leaf - 1, "contact", leaf)))
        .collect();
    let json = format!(
        r#"{{"format": "locule-graph", "version": 1, "nodes": [{}], "links": [{}]}}"#,
        nodes.join(","),
        links.join(",")
    );
    Graph::from_json(json).expect("it is a graph")
}

fn main() {
    let quick = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300));
    let mut criterion = quick
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let mut group = criterion.benchmark_group("impact");
    for levels in [3, 5] {
        let graph = tree(levels);
        for start in (0..levels).map(|level| format!("n{}", (10usize.pow(level) - 1) / 9)) {
            let query = || {
                graph
                    .impact(&start, Direction::Forwards)
                    .expect("the node is there")
                    .reached()
                    .len()
            };
            group.throughput(Throughput::Elements(query() as u64));
            group.bench_function(
                format!("{} of {}", query(), graph.nodes().len()),
                |bencher| bencher.iter(query),
            );
        }
    }
    group.finish();
    criterion.final_summary();
}
