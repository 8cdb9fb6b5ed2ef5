use std::f64::consts::PI;

use locule_geometry::{Frame, Point};

use super::*;
use crate::import::Brep;
use crate::import::fixtures::{cylinder, polyhedron};

/// Faces that share nothing.
fn loose(polygons: &[Vec<[f64; 3]>]) -> RawSolid {
    let mut raw = RawSolid::default();
    for points in polygons {
        let face: Vec<usize> = (0..points.len()).collect();
        raw.append(&polyhedron(points, &[&face]), &Frame::WORLD);
    }
    raw
}

/// The faces of a box: the low and the high one across x, across y and across z. Half look inward.
fn cuboid(low: [f64; 3], high: [f64; 3]) -> Vec<Vec<[f64; 3]>> {
    let mut faces = Vec::new();
    for axis in 0..3 {
        let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
        for level in [low, high] {
            let corner = |(a, b): ([f64; 3], [f64; 3])| {
                let mut point = level;
                (point[u], point[v]) = (a[u], b[v]);
                point
            };
            let corners = [(low, low), (high, low), (high, high), (low, high)];
            faces.push(corners.map(corner).to_vec());
        }
    }
    faces
}

/// Checks the volumes of the solids, in any order, and the number of sheets.
fn assert_sewn(raw: RawSolid, volumes: &[f64], sheets: usize) {
    let sewn = sew(raw).unwrap();
    let solids = crate::edit::nest(&sewn.closed).solids;
    let mut found: Vec<f64> = solids.iter().map(|(_, solid)| solid.volume).collect();
    found.sort_by(f64::total_cmp);
    assert_eq!((found.len(), sewn.open.len()), (volumes.len(), sheets));
    for (found, expected) in found.iter().zip(volumes) {
        assert!((found - expected).abs() < 1e-8, "{found} for {expected}");
    }
}

#[test]
fn a_gap_is_sewn_and_an_opening_is_not() {
    for (lift, volumes, sheets) in [
        (0.0, &[1000.0][..], 0),
        (5e-4, &[1000.05], 0),
        (0.1, &[], 2),
    ] {
        let mut faces = cuboid([0.0; 3], [10.0; 3]);
        for point in &mut faces[5] {
            point[2] += lift;
        }
        assert_sewn(loose(&faces), volumes, sheets);
    }
}

#[test]
fn edges_are_split_where_the_other_side_has_a_vertex() {
    let mut faces = cuboid([0.0; 3], [10.0; 3]);
    faces[5] = cuboid([0.0; 3], [3.0, 10.0, 10.0]).remove(5);
    faces.push(cuboid([3.0, 0.0, 0.0], [10.0; 3]).remove(5));
    assert_sewn(loose(&faces), &[1000.0], 0);
}

#[test]
fn circles_that_start_at_different_points_are_sewn() {
    let (whole, mut raw) = (cylinder(), RawSolid::default());
    for (face, angle) in [1.0, 2.5, 0.0].into_iter().enumerate() {
        let turned = Frame::new(Point::origin(), Vector::z(), Frame::WORLD.spoke(angle));
        raw.append(&whole.part(&[face]), &turned);
    }
    assert_sewn(raw, &[20.0 * PI], 0);
}

#[test]
fn faces_that_lie_on_each_other_enclose_nothing() {
    let face = cuboid([0.0; 3], [10.0; 3]).remove(0);
    assert_sewn(loose(&[face.clone(), face]), &[], 2);
}

#[test]
fn shells_are_voids_and_solids_by_turns() {
    let shells = [(2.0, 8.0), (0.0, 10.0), (4.0, 6.0)];
    let faces = shells.map(|(low, high)| cuboid([low; 3], [high; 3]));
    assert_sewn(loose(&faces.concat()), &[8.0, 784.0], 0);
}

#[test]
fn a_shell_that_passes_through_another_is_no_void() {
    // The cylinder has a radius of 2, so it passes through the first box only.
    let mut raw = loose(&cuboid([-1.9, -5.0, -5.0], [9.0, 5.0, 9.0]));
    raw.append(&cylinder(), &Frame::WORLD);
    assert_sewn(raw, &[20.0 * PI, 1526.0], 0);
    let mut raw = loose(&cuboid([-2.1, -5.0, -5.0], [9.0, 5.0, 9.0]));
    raw.append(&cylinder(), &Frame::WORLD);
    assert_sewn(raw, &[1554.0 - 20.0 * PI], 0);
}

#[test]
fn a_wall_divides_a_box_into_cells_and_a_flap_stays_a_sheet() {
    let mut faces = cuboid([0.0; 3], [4.0, 10.0, 10.0]);
    faces.extend(cuboid([4.0, 0.0, 0.0], [10.0; 3]).split_off(1));
    faces.push(cuboid([4.0, 0.0, 10.0], [5.0, 10.0, 13.0]).remove(0));
    let flap = sew(loose(&faces)).unwrap().open.remove(0);
    assert!((Brep::sheet(flap).unwrap().area - 30.0).abs() < 1e-10);
    assert_sewn(loose(&faces), &[400.0, 600.0], 1);
}
