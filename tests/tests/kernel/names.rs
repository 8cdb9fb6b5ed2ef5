use std::f64::consts::TAU;

use approx::assert_relative_eq;
use locule::{Error, Model, Reference, Scene, Shape};

use crate::{block, built, hole, slot};

#[test]
fn untouched_cells_keep_their_ids_and_stale_ids_are_errors() {
    let (mut model, _) = built([block(), hole()]);
    let [bottom, wall] =
        [[5.0, 5.0, 0.0], [5.0, 25.0, 25.0]].map(|point| model.cell_at(point).unwrap().id());
    model.insert(slot()).unwrap();
    model.remove("slot").unwrap();
    assert_eq!(model.cell(bottom).unwrap().measure(), 4000.0);
    assert_eq!(model.cell(wall), Err(Error::StaleCell(wall)));
    while model.undo().is_some() {}
    assert!(model.cell(wall).is_ok());
}

#[test]
fn references_outlast_resizing_splitting_and_saving() {
    let (mut model, _) = built([block(), hole()]);
    let wall = Reference::face("hole", "wall");
    let mouth = wall.clone().and(Reference::face("block", "left"));
    let mut wider = hole();
    wider.shape = Shape::cylinder(6.0, 80.0);
    model.replace(wider).unwrap();
    model.insert(slot()).unwrap();
    let mut scene = Scene::of(&model);
    scene
        .references
        .extend([("wall".into(), wall), ("mouth".into(), mouth)]);

    let loaded = Scene::parse(scene.to_json().unwrap()).unwrap();
    for model in [model, loaded.build().unwrap()] {
        let [wall, mouth] =
            ["wall", "mouth"].map(|label| model.resolve(&loaded.references[label]).unwrap());
        assert_eq!((wall.len(), mouth.len()), (3, 1));
        assert_relative_eq!(wall.area(), TAU * 6.0 * 80.0, max_relative = 1e-13);
        assert_relative_eq!(mouth.length(), TAU * 6.0, max_relative = 1e-13);
        assert!(
            model
                .cells()
                .iter()
                .all(|cell| model.resolve(&cell.reference()).unwrap().contains(cell))
        );
    }
}

#[test]
fn a_reference_to_what_is_not_there_says_so() {
    let (model, _) = built([hole()]);
    let error = |reference| model.resolve(&reference).unwrap_err().to_string();
    assert_eq!(
        error(Reference::face("hole", "side")),
        "feature \"hole\" has no face \"side\"; it has bottom, wall, top"
    );
    assert_eq!(
        error(Reference::feature("slot")),
        "there is no feature \"slot\""
    );
}

#[test]
fn data_goes_to_every_part_and_comes_from_the_largest() {
    let (mut model, _) = built([block(), hole()]);
    let wall_at = |model: &Model, x: f64| model.cell_at([x, 25.0, 25.0]).unwrap().id();
    let finish = |model: &Model, x: f64| {
        *model
            .data::<f64>(wall_at(model, x), "finish")
            .unwrap()
            .unwrap()
    };
    model.set_data(wall_at(&model, 5.0), "finish", 1.6).unwrap();
    model.insert(slot().at(10.0, 0.0, 10.0)).unwrap();
    assert_eq!([5.0, 20.0, 70.0].map(|x| finish(&model, x)), [1.6; 3]);
    model.set_data(wall_at(&model, 5.0), "finish", 0.4).unwrap();
    model
        .set_data(wall_at(&model, 70.0), "finish", 0.8)
        .unwrap();
    model.remove("slot").unwrap();
    assert_eq!(finish(&model, 5.0), 0.8);
    model.undo();
    assert_eq!(
        [5.0, 20.0, 70.0].map(|x| finish(&model, x)),
        [0.4, 1.6, 0.8]
    );
}
