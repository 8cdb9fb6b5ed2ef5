//! The graphs for learning.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use locule::Shape;
use locule::recognition::{CellGraph, Convexity};

use crate::{block, cut, whole};

#[test]
fn faces_and_cells_have_their_attributes() {
    let part = block([cut(Shape::cylinder(10.0, 12.0), [40.0, 25.0, 18.0])]);
    let graph = part.graph(20).unwrap();
    let count = |convexity, angle: f64| {
        graph
            .links
            .iter()
            .filter(|link| link.convexity == convexity && (link.dihedral - angle).abs() < 1e-9)
            .count()
    };
    assert_eq!(
        (
            graph.nodes.len(),
            count(Convexity::Convex, 90.0),
            count(Convexity::Concave, 270.0)
        ),
        (8, 13, 1)
    );
    let wall = graph.nodes.iter().find(|node| node.hollow).unwrap();
    assert_relative_eq!(wall.area, PI * 240.0, max_relative = 1e-9);
    for [x, y, z, nx, ny, _, inside] in wall.samples.iter().copied() {
        assert!(
            (x + 10.0 * nx - 40.0).hypot(y + 10.0 * ny - 25.0) < 1e-9 && z > 18.0 && inside == 1.0
        );
    }
    let top = graph
        .nodes
        .iter()
        .find(|node| (node.area - (4000.0 - PI * 100.0)).abs() < 1e-6)
        .unwrap();
    assert_relative_eq!(
        top.samples.iter().map(|sample| sample[6]).sum::<f64>() / 400.0,
        top.area / 4000.0,
        max_relative = 0.02
    );
    assert!(part.graph(100_000).is_err());

    let cells = CellGraph::of(&whole(&part).stock());
    let air = cells.nodes.iter().find(|node| !node.material).unwrap();
    assert_eq!(
        (cells.nodes.len(), cells.links.len(), &air.owners[..]),
        (2, 1, &["stock".into(), "blind_hole 1".into()][..])
    );
    assert_relative_eq!(cells.links[0].area, PI * 340.0, max_relative = 1e-9);
    assert_relative_eq!(air.centroid[2], 24.0, max_relative = 1e-9);
}
