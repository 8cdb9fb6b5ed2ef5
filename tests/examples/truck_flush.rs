//! Cuts a flush hole and a flush slot in a block from truck, and gives the result back to truck.
//!
//! truck-shapeops returns `None` for both, since their faces lie in the block's.

use std::f64::consts::{PI, TAU};

use locule::{Feature, Model, from_truck, to_truck};
use truck_modeling::{Point3, Rad, Solid, Vector3, builder};

fn cuboid(corner: Point3, size: Vector3) -> Solid {
    let edge = builder::tsweep(&builder::vertex(corner), Vector3::unit_x() * size.x);
    builder::tsweep(
        &builder::tsweep(&edge, Vector3::unit_y() * size.y),
        Vector3::unit_z() * size.z,
    )
}

fn cylinder(
    centre: Point3,
    radius: f64,
    height: f64,
) -> Result<Solid, truck_modeling::errors::Error> {
    let start = builder::vertex(centre + Vector3::unit_x() * radius);
    let circle = builder::rsweep(&start, centre, Vector3::unit_z(), Rad(TAU + 1.0));
    Ok(builder::tsweep(
        &builder::try_attach_plane(&[circle])?,
        Vector3::unit_z() * height,
    ))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let block = cuboid(Point3::new(0.0, 0.0, 0.0), Vector3::new(80.0, 50.0, 30.0));
    let hole = cylinder(Point3::new(15.0, 25.0, 0.0), 5.0, 30.0)?;
    let slot = cuboid(Point3::new(40.0, 0.0, 20.0), Vector3::new(20.0, 50.0, 10.0));

    let model = Model::build([
        Feature::add("block", from_truck(&block)?),
        Feature::remove("hole", from_truck(&hole)?),
        Feature::remove("slot", from_truck(&slot)?),
    ])?;
    assert!((model.volume() - (110_000.0 - 750.0 * PI)).abs() < 1e-6);

    let part = to_truck(&model.material())?.remove(0);
    assert!(part.is_geometric_consistent());
    println!(
        "{:.3} mm³, in a truck solid of {} faces",
        model.volume(),
        part.face_iter().count()
    );
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
