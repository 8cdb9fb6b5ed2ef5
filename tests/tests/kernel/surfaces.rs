//! STEP bodies that come as faces: surface models, bounded surfaces, tessellations and cells.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use locule::{
    Export, Feature, Fineness, Format, Mesh, Nature, Scene, Shape, StepFile, StepOptions,
};

use crate::{block, built, data, hole};

/// Frames at the origin and 10 above it, as #9004 and #9006, and a plane on the first, as #9007.
const FRAMES: &str = "
#9001=CARTESIAN_POINT('',(0.,0.,0.));#9002=DIRECTION('',(0.,0.,1.));
#9003=DIRECTION('',(1.,0.,0.));#9004=AXIS2_PLACEMENT_3D('',#9001,#9002,#9003);
#9005=CARTESIAN_POINT('',(0.,0.,10.));#9006=AXIS2_PLACEMENT_3D('',#9005,#9002,#9003);
#9007=PLANE('',#9004);";

/// A cube of side 10, as #9100: its walls are a strip, its floor a fan and its roof two triangles.
const CUBE: &str = "
#9101=COORDINATES_LIST('',8,((0.,0.,0.),(10.,0.,0.),(10.,10.,0.),(0.,10.,0.),
  (0.,0.,10.),(10.,0.,10.),(10.,10.,10.),(0.,10.,10.)));
#9102=COMPLEX_TRIANGULATED_FACE('',#9101,8,(),$,(),((5,1,6,2,7,3,8,4,5,1)),((1,4,3,2)));
#9103=TRIANGULATED_FACE('roof',#9101,4,((0.,0.,1.)),$,(5,6,7,8),((1,2,3),(1,3,4)));
#9100=TESSELLATED_SOLID('cube',(#9102,#9103),$);";

/// A file of one representation with these `items`.
fn text(items: &str, entities: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_SCHEMA(('AP242'));ENDSEC;DATA;{FRAMES}{entities}
        #9000=SHAPE_REPRESENTATION('',({items}),$);ENDSEC;END-ISO-10303-21;"
    )
}

fn read(items: &str, entities: &str) -> StepFile {
    StepFile::parse(text(items, entities)).unwrap()
}

/// A wall of radius 5 and height 10, as #2.
fn wall(angle: f64) -> String {
    format!(
        "#1=CYLINDRICAL_SURFACE('',#9004,5.);
        #2=RECTANGULAR_TRIMMED_SURFACE('wall',#1,0.,{angle:?},0.,10.,.T.,.T.);"
    )
}

/// A disc of radius 5 in a frame, with this id and the next four.
fn disc(id: u32, frame: u32) -> String {
    let [plane, boundary, segment, circle] = [1, 2, 3, 4].map(|step| id + step);
    format!(
        "#{id}=CURVE_BOUNDED_SURFACE('',#{plane},(#{boundary}),.F.);#{plane}=PLANE('',#{frame});
        #{boundary}=OUTER_BOUNDARY_CURVE('',(#{segment}),.F.);#{circle}=CIRCLE('',#{frame},5.);
        #{segment}=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#{circle});"
    )
}

#[test]
fn faces_that_are_products_of_their_own_close_to_a_solid() {
    let file = StepFile::read(data("data/can-of-faces.step")).unwrap();
    assert_eq!((file.solid_count(), file.sheet_count()), (1, 0));
    assert_relative_eq!(file.volume(), 1620.0 * PI, max_relative = 1e-9);
    assert_eq!(file.skipped(), []);
}

#[test]
fn a_non_manifold_representation_becomes_cells() {
    let file = StepFile::read(data("data/three-cells.step")).unwrap();
    let (model, _) = built::<3>(file.solids().try_into().unwrap());
    assert_eq!(model.material().len(), 3);
    assert_eq!(model.faces().len(), 16);
    assert_relative_eq!(model.volume(), 1500.0, max_relative = 1e-9);
}

#[test]
fn bounded_surfaces_close_around_a_void() {
    let set = "#30=GEOMETRIC_SET('',(#2,#10,#20,#31,#9001));#31=SPHERICAL_SURFACE('',#32,2.);
        #32=AXIS2_PLACEMENT_3D('',#33,$,$);#33=CARTESIAN_POINT('',(0.,0.,5.));";
    let file = read(
        "#30",
        &(wall(TAU) + &disc(10, 9004) + &disc(20, 9006) + set),
    );
    assert_eq!((file.solid_count(), file.sheet_count()), (1, 0));
    assert_relative_eq!(
        file.volume(),
        (250.0 - 32.0 / 3.0) * PI,
        max_relative = 1e-7
    );
    assert!(file.skipped()[0].reason.contains("points"));
}

#[test]
fn a_curved_sheet_is_cut_and_meshed() {
    let file = read("#2,#10", &(wall(TAU) + &disc(10, 9004)));
    assert_eq!(
        (file.solid_count(), file.sheet_count(), file.area()),
        (0, 1, 0.0)
    );
    assert_relative_eq!(file.sheet_area(), 125.0 * PI, max_relative = 1e-7);

    let cup = file.parts().remove(0);
    assert_eq!((cup.shape.dim(), cup.nature), (2, Nature::None));
    let quarter = Feature::add("block", Shape::cuboid(9.0, 9.0, 5.0)).at(0.0, 0.0, -1.0);
    let (model, [cup, block]) = built([cup, quarter]);
    let inside = model.faces().owned_by(cup).owned_by(block);
    assert_relative_eq!(inside.area(), (10.0 + 6.25) * PI, max_relative = 1e-7);

    let mesh = Mesh::of(&model.faces().owned_by(cup), Fineness::chord(0.001)).unwrap();
    let mut area = 0.0;
    for triangle in mesh.faces.iter().flat_map(|(_, triangles)| triangles) {
        let [a, b, c] = triangle.map(|index| mesh.points[index as usize]);
        area += 0.5 * (b - a).cross(&(c - a)).norm();
    }
    assert_relative_eq!(area, 125.0 * PI, max_relative = 1e-3);
}

#[test]
fn a_spline_is_bounded_by_its_own_sides() {
    // The parabola z = x² from 0 to 1, drawn out by 3.
    let points = [(0.0, 0.0), (0.5, 0.0), (1.0, 1.0)];
    let mut entities = String::from(
        "#1=BEZIER_SURFACE('',2,1,((#10,#11),(#12,#13),(#14,#15)),.UNSPECIFIED.,.F.,.F.,.F.);",
    );
    for index in 0..6 {
        let ((x, z), y) = (points[index / 2], 3 * (index % 2));
        entities += &format!("#1{index}=CARTESIAN_POINT('',({x:?},{y}.,{z:?}));");
    }
    let file = read("#1", &entities);
    let length = 0.5 * 5f64.sqrt() + 0.25 * 2f64.asinh();
    assert_relative_eq!(file.sheet_area(), 3.0 * length, max_relative = 1e-7);
    let (model, _) = built([file.sheets().remove(0)]);
    assert_eq!(crate::counts(&model), [4, 4, 1, 0]);
}

#[test]
fn open_and_closed_shells_of_an_export_are_sewn() {
    let (model, _) = built([block(), hole()]);
    let bytes = Export::of(model.material()).to_bytes(Format::Step).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let (before, rest) = text.split_once("MANIFOLD_SOLID_BREP(").unwrap();
    let (arguments, after) = rest.split_once(");").unwrap();
    let (name, shell) = arguments.rsplit_once(',').unwrap();
    let text = format!("{before}SHELL_BASED_SURFACE_MODEL({name},({shell}));{after}");
    for kind in ["CLOSED_SHELL", "OPEN_SHELL"] {
        let file = StepFile::parse(text.replace("CLOSED_SHELL", kind)).unwrap();
        assert_relative_eq!(file.volume(), model.volume(), max_relative = 1e-9);
    }
}

#[test]
fn strips_fans_and_triangles_make_a_solid_of_whole_faces() {
    let file = read("#9100", CUBE);
    assert_relative_eq!(file.volume(), 1000.0, max_relative = 1e-12);
    let (model, _) = built([file.parts().remove(0)]);
    assert_eq!(crate::counts(&model), [8, 12, 6, 1]);
}

#[test]
fn a_tessellated_shell_may_be_open_and_a_solid_may_not() {
    let open = CUBE.replace("(#9102,#9103)", "(#9102)");
    let file = read("#9100", &open.replace("_SOLID", "_SHELL"));
    assert_relative_eq!(file.sheet_area(), 500.0, max_relative = 1e-12);
    for (entities, problem) in [
        (open, "do not close"),
        (CUBE.replace("(1,3,4)", "(1,3,5)"), "from 1 to 4"),
        (CUBE.replace("(1,3,4)", "(1,3)"), "fewer than three"),
        (
            CUBE.replace("(0.,10.,10.)", "(0.,10.)"),
            "three coordinates",
        ),
    ] {
        let text = text("#9100", &entities);
        let error = StepFile::parse(&text).unwrap_err().to_string();
        assert!(error.contains(problem), "{error}");
        let file = StepFile::parse_with(&text, &StepOptions::new().keep_going(true)).unwrap();
        assert!(file.skipped()[0].reason.contains(problem));
    }
}

#[test]
fn an_exact_body_wins_over_a_tessellated_one() {
    let (model, _) = built([block()]);
    let bytes = Export::of(model.material()).to_bytes(Format::Step).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let (before, rest) = text
        .split_once("ADVANCED_BREP_SHAPE_REPRESENTATION(")
        .unwrap();
    let rest = rest.replacen("(#", "(#9100,#", 1);
    let rest = rest.replacen(");", &format!(");{CUBE}"), 1);
    let file = StepFile::parse(format!("{before}SHAPE_REPRESENTATION({rest}")).unwrap();
    assert_relative_eq!(file.volume(), model.volume(), max_relative = 1e-12);
    assert_eq!(file.skipped()[0].entity, 9100);
}

#[test]
fn beside_solids_surfaces_are_read_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("both.step");
    let exact = format!(
        "{}#3=PRODUCT('wall','wall','',());
        #4=PRODUCT_DEFINITION_FORMATION('','',#3);#5=PRODUCT_DEFINITION('','',#4,$);
        #6=PRODUCT_DEFINITION_SHAPE('','',#5);#7=SHAPE_DEFINITION_REPRESENTATION(#6,#8);
        #8=SHAPE_REPRESENTATION('',(#2),$);#13=PRODUCT('cube','cube','',());
        #14=PRODUCT_DEFINITION_FORMATION('','',#13);#15=PRODUCT_DEFINITION('','',#14,$);
        #16=PRODUCT_DEFINITION_SHAPE('','',#15);#17=SHAPE_DEFINITION_REPRESENTATION(#16,#9000);",
        wall(PI)
    );
    std::fs::write(&path, text("#9100", &(exact + CUBE))).unwrap();
    let file = StepFile::read(&path).unwrap();
    assert_eq!((file.solid_count(), file.sheet_count()), (1, 0));
    assert!(file.skipped()[0].reason.contains("--surfaces"));

    let file = StepFile::read_with(&path, &StepOptions::new().surfaces(true)).unwrap();
    assert_relative_eq!(file.sheet_area(), 50.0 * PI, max_relative = 1e-7);
    assert_eq!(
        (file.shape().dim(), file.parts().len(), file.skipped().len()),
        (3, 2, 0)
    );

    // A scene names a sheet by its path, and says so if a feature goes without it.
    let scene = folder.path().join("scene.json");
    for (part, dim, skipped) in [(r#","part":"wall/wall""#, 2, 0), ("", 3, 1)] {
        let shape = format!(r#"{{"type":"step","file":"both.step","surfaces":true{part}}}"#);
        std::fs::write(
            &scene,
            format!(r#"{{"features":[{{"name":"a","shape":{shape}}}]}}"#),
        )
        .unwrap();
        let read = Scene::read(&scene).unwrap();
        assert_eq!(
            (read.features[0].shape.dim(), read.skipped.len()),
            (dim, skipped)
        );
        built([read.features[0].clone()]);
    }
}
