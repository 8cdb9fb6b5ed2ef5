//! Solids from and to truck.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use locule::{Feature, Geometry, Model, Shape, from_truck, to_truck};
use truck_modeling::{EuclideanSpace, Point3, Rad, Shell, Solid, Vector3, Wire, builder};

use crate::{block, built, hole, slot};

fn kinds(solid: &Solid) -> (Vec<&'static str>, f64) {
    let (model, _) = built([Feature::add("part", from_truck(solid).unwrap())]);
    let kind = |face: locule::Cell| {
        if let Geometry::Surface(surface) = face.geometry() {
            surface.kind()
        } else {
            ""
        }
    };
    let mut kinds: Vec<_> = model.faces().iter().map(kind).collect();
    kinds.sort_unstable();
    kinds.dedup();
    (kinds, model.volume())
}

fn circle(start: Point3, centre: Point3, axis: Vector3) -> Wire {
    builder::rsweep(&builder::vertex(start), centre, axis, Rad(TAU + 1.0))
}

#[test]
fn round_solids_come_in_analytic() {
    let disc = builder::try_attach_plane(&[circle(
        Point3::new(2.0, 0.0, 0.0),
        Point3::origin(),
        Vector3::unit_z(),
    )])
    .unwrap();
    let (found, volume) = kinds(&builder::tsweep(&disc, Vector3::unit_z() * 5.0));
    assert_eq!(found, ["cylinder", "plane"]);
    assert_relative_eq!(volume, 20.0 * PI, max_relative = 1e-9);

    let tube = circle(
        Point3::new(7.0, 0.0, 0.0),
        Point3::new(5.0, 0.0, 0.0),
        Vector3::unit_y(),
    );
    let ring: Shell = builder::rsweep(&tube, Point3::origin(), Vector3::unit_z(), Rad(TAU + 1.0));
    let (found, volume) = kinds(&Solid::new(vec![ring]));
    assert_eq!(found, ["torus"]);
    assert_relative_eq!(volume, 40.0 * PI * PI, max_relative = 1e-9);
}

#[test]
fn a_freeform_face_comes_in_and_goes_out() {
    let [a, b] = [0.0, 4.0].map(|x| builder::vertex(Point3::new(x, 0.0, 0.0)));
    let side = builder::bezier(&a, &b, vec![Point3::new(2.0, -3.0, 0.0)]);
    let face = builder::try_attach_plane(&[vec![side, builder::line(&b, &a)].into()]).unwrap();
    let solid = builder::tsweep(&face, Vector3::unit_z());
    let (found, volume) = kinds(&solid);
    assert_eq!(found, ["plane", "spline"]);
    assert_relative_eq!(volume, 4.0, max_relative = 1e-9);

    let nick = Feature::remove("nick", Shape::sphere(0.3)).at(2.0, -1.4, 0.5);
    let (model, _) = built([Feature::add("part", from_truck(&solid).unwrap()), nick]);
    let solids = to_truck(&model.material()).unwrap();
    assert!(solids.len() == 1 && Solid::try_new(solids[0].boundaries().clone()).is_ok());
    assert_relative_eq!(kinds(&solids[0]).1, model.volume(), max_relative = 1e-7);
}

#[test]
fn selections_pass_trucks_checks_and_come_back() {
    let cross = Feature::remove("cross", Shape::cylinder(3.0, 50.0))
        .at(15.0, 0.0, 19.0)
        .along(0.0, 1.0, 0.0);
    let sink = Feature::remove("sink", Shape::cone(6.0, 0.0, 8.0)).at(65.0, 10.0, 0.0);
    let [dimple, void] = [0.0, 10.0]
        .map(|z| Feature::remove(format!("ball {z}"), Shape::sphere(4.0)).at(70.0, 40.0, z));
    let groove = Feature::remove("groove", Shape::torus(6.0, 1.0)).at(15.0, 38.0, 0.0);
    let (model, _) = built([block(), hole(), slot(), cross, sink, dimple, void, groove]);
    for selection in [model.material(), model.solids().air()] {
        let solids = to_truck(&selection).unwrap();
        assert_eq!(solids.len(), selection.lumps().len());
        let mut volume = 0.0;
        for solid in solids {
            assert!(
                Solid::try_new(solid.boundaries().clone()).is_ok()
                    && solid.is_geometric_consistent()
            );
            volume += Model::build([Feature::add("back", from_truck(&solid).unwrap())])
                .unwrap()
                .volume();
        }
        assert_relative_eq!(volume, selection.volume(), max_relative = 1e-8);
    }
}
