//! What goes out again: colours and names, curved meshes, and STEP that other programs can read.

use approx::assert_relative_eq;
use locule::{Export, Feature, Fineness, Format, Mesh, Model, Scene, Shape, StepFile};
use serde_json::Value;

use crate::data;

const RED: [f64; 4] = [1.0, 0.0, 0.0, 1.0];
const GREEN: [f64; 4] = [0.0, 1.0, 0.0, 1.0];
const CLEAR_BLUE: [f64; 4] = [0.0, 0.0, 1.0, 0.25];

/// The assignments #908, #918 and #928 are red, green and see-through blue.
const STYLES: &str = "
#901=DRAUGHTING_PRE_DEFINED_COLOUR('red');
#902=FILL_AREA_STYLE_COLOUR('',#901);#903=FILL_AREA_STYLE('',(#902));
#904=SURFACE_STYLE_FILL_AREA(#903);#905=SURFACE_SIDE_STYLE('',(#904));
#906=SURFACE_STYLE_USAGE(.BOTH.,#905);#908=PRESENTATION_STYLE_ASSIGNMENT((#906));
#911=COLOUR_RGB('',0.,1.,0.);
#912=FILL_AREA_STYLE_COLOUR('',#911);#913=FILL_AREA_STYLE('',(#912));
#914=SURFACE_STYLE_FILL_AREA(#913);#915=SURFACE_SIDE_STYLE('',(#914));
#916=SURFACE_STYLE_USAGE(.BOTH.,#915);#918=PRESENTATION_STYLE_ASSIGNMENT((#916));
#921=COLOUR_RGB('',0.,0.,1.);#922=SURFACE_STYLE_TRANSPARENT(0.75);
#924=SURFACE_STYLE_RENDERING_WITH_PROPERTIES($,#921,(#922));#925=SURFACE_SIDE_STYLE('',(#924));
#926=SURFACE_STYLE_USAGE(.BOTH.,#925);#928=PRESENTATION_STYLE_ASSIGNMENT((#926));
";

/// The plate is red with one green face, and both pins are green.
const PARTS: &str = "
#931=OVER_RIDING_STYLED_ITEM('',(#918),#160,#930);#930=STYLED_ITEM('',(#908),#171);
#932=STYLED_ITEM('',(#918),#334);
";

/// The pinned plate with more entities.
fn styled(entities: &str) -> StepFile {
    let text = std::fs::read_to_string(data("data/pinned-plate.step")).unwrap();
    let (head, tail) = text.split_at(text.rfind("ENDSEC;").unwrap());
    StepFile::parse([head, STYLES, entities, tail].concat()).unwrap()
}

/// The parts of a file, moved apart so that each is a lump.
fn spread(file: &StepFile) -> Model {
    let parts = (0..).zip(file.parts());
    Model::build(parts.map(|(index, part)| part.at(500.0 * f64::from(index), 0.0, 0.0))).unwrap()
}

fn step_of(export: Export) -> String {
    String::from_utf8(export.to_bytes(Format::Step).unwrap()).unwrap()
}

/// The name and the colours of each body in the GLB of `model`, both sorted.
fn looks(model: &Model) -> Vec<(String, Vec<[f64; 4]>)> {
    let bytes = Export::of(model.material()).to_bytes(Format::Glb).unwrap();
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let head: Value = serde_json::from_slice(&bytes[20..20 + length]).unwrap();
    let mut bodies = Vec::new();
    for mesh in head["meshes"].as_array().unwrap() {
        let mut colours: Vec<[f64; 4]> = Vec::new();
        for primitive in mesh["primitives"].as_array().unwrap() {
            let material = &head["materials"][primitive["material"].as_u64().unwrap() as usize];
            let factors = &material["pbrMetallicRoughness"]["baseColorFactor"];
            let colour = [0, 1, 2, 3].map(|index| factors[index].as_f64().unwrap());
            assert_eq!(material["alphaMode"] == "BLEND", colour[3] < 1.0);
            colours.push(colour.map(|factor| (factor * 1e6).round() / 1e6));
        }
        colours.sort_by(|a, b| a.partial_cmp(b).unwrap());
        colours.dedup();
        bodies.push((mesh["name"].as_str().unwrap().to_owned(), colours));
    }
    bodies.sort_by(|a, b| a.0.cmp(&b.0));
    bodies
}

#[test]
fn colours_and_names_go_in_and_come_out() {
    let spellings = [
        "#940=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#928),#334,#932,(#363));",
        "#940=CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM('',(#928),#271,#932,(#360));",
        "#940=SHAPE_REPRESENTATION('',(#10),#26);#941=SHAPE_DEFINITION_REPRESENTATION(#361,#940);
         #942=PRESENTATION_STYLE_BY_CONTEXT((#926),#940);#943=STYLED_ITEM('',(#942),#271);",
    ];
    let wanted = [
        ("Plättchen".to_owned(), vec![GREEN, RED]),
        ("pin".to_owned(), vec![GREEN]),
        ("pin (2)".to_owned(), vec![CLEAR_BLUE]),
    ];
    for second_pin in spellings {
        let model = spread(&styled(&[PARTS, second_pin].concat()));
        assert_eq!(looks(&model), wanted);
        let back = StepFile::parse(step_of(Export::of(model.material()))).unwrap();
        assert_relative_eq!(back.volume(), model.volume(), max_relative = 1e-9);
        assert!(back.shape_of("pin (2)/body").is_some());
        assert_eq!(looks(&Model::build(back.parts()).unwrap()), wanted);
        assert_eq!(
            looks(&Model::build([Feature::add("all", back.shape())]).unwrap()),
            wanted
        );
    }
}

#[test]
fn a_cut_shows_the_colour_of_the_material() {
    let pin = styled(PARTS).shape_of("pin").unwrap();
    let whole = Model::build([Feature::add("pin", pin.clone())]).unwrap();
    let centre = whole.material().bounds().centre();
    let notch = Feature::remove("notch", Shape::cuboid(99.0, 99.0, 99.0));
    let features = [
        Feature::add("pin", pin),
        notch.at(centre.x, centre.y, centre.z),
    ];
    let model = Model::build(features).unwrap();
    assert!(model.volume() < 0.99 * whole.volume());
    assert_eq!(looks(&model), [("pin".to_owned(), vec![GREEN])]);
}

#[test]
fn faces_on_one_plane_stay_apart_if_their_colours_differ() {
    let cube = Model::build([Feature::add("cube", Shape::cuboid(1.0, 1.0, 1.0))]).unwrap();
    let text = step_of(Export::of(cube.material()));
    let solid = text
        .lines()
        .find_map(|line| line.split_once("=MANIFOLD"))
        .unwrap()
        .0;
    let painted = |style: &str| {
        let more = format!("{STYLES}#930=STYLED_ITEM('',({style}),{solid});ENDSEC;\nEND");
        StepFile::parse(text.replace("ENDSEC;\nEND", &more))
            .unwrap()
            .shape()
    };
    for (style, faces, colours) in [("#908", 6, vec![RED]), ("#918", 10, vec![GREEN, RED])] {
        let right = Feature::add("right", painted(style)).at(1.0, 0.0, 0.0);
        let model = Model::build([Feature::add("left", painted("#908")), right]).unwrap();
        let back = StepFile::parse(step_of(Export::of(model.material()))).unwrap();
        assert_eq!(back.surfaces()["plane"], faces);
        assert_eq!(looks(&Model::build(back.parts()).unwrap())[0].1, colours);
    }
}

#[test]
fn a_broken_style_costs_only_its_colour() {
    let file = styled(&[PARTS, "#940=STYLED_ITEM('',(#999),#271);"].concat());
    assert!(
        matches!(file.skipped(), [_wireframe, style] if style.entity == 940 && style.reason.contains("#999"))
    );
    assert_eq!(looks(&spread(&file))[1].1, [GREEN]);
}

#[test]
fn a_lemon_is_written_as_a_turned_arc_and_reads_back() {
    let scene = r#"{"features": [{"name": "barrel", "shape": {"type": "revolve",
        "profile": [[[0, -10], [5, -10, 0.2], [5, 10], [0, 10]]]}}]}"#;
    let model = Scene::parse(scene).unwrap().build().unwrap();
    let text = step_of(Export::of(model.material()));
    assert!(text.contains("SURFACE_OF_REVOLUTION") && !text.contains("TOROIDAL"));
    let back = StepFile::parse(text).unwrap();
    assert_eq!(back.surfaces()["torus"], 1);
    assert_relative_eq!(back.volume(), 2550.782, max_relative = 1e-6);
}

#[test]
fn the_header_has_a_time_and_no_apostrophe_seems_to_end_a_name() {
    let model = Model::build([crate::block()]).unwrap();
    let title = "(the Smiths') 5' , 6'";
    let text = step_of(Export::of(model.material()).title(title));
    let header = r"FILE_NAME('(the Smiths\X\27) 5\X\27 , 6''','";
    let stamp = &text.split_once(header).unwrap().1[..21];
    assert!(stamp.ends_with("Z'") && stamp.as_bytes()[10] == b'T');
    assert_eq!(StepFile::parse(&text).unwrap().assembly()[0].name, title);
    assert!(step_of(Export::of(model.material()).undated()).contains("1970-01-01T00:00:00Z"));
}

#[test]
fn a_spring_is_meshed_within_the_chord() {
    const CHORD: f64 = 0.01;
    let model = Model::build(StepFile::read(data("data/spring.step")).unwrap().parts()).unwrap();
    let mesh = Mesh::of(&model.cells(), Fineness::chord(CHORD)).unwrap();
    let volume = crate::meshes::closed_volumes(&model, &mesh)[0];
    // Its area is 316.7 mm².
    assert_relative_eq!(volume, 124.122, epsilon = 316.7 * CHORD);
}

#[test]
fn a_cap_of_a_closed_spline_is_marked_by_its_pole() {
    let ball = locule_tests::splined(&Feature::add("ball", Shape::sphere(2.0))).unwrap();
    let cut = Feature::remove("cut", Shape::cuboid(6.0, 6.0, 4.0)).at(-3.0, -3.0, -3.0);
    let model = Model::build([ball, cut]).unwrap();
    let written = step_of(Export::of(model.material()));
    assert_eq!(written.matches("VERTEX_LOOP").count(), 1);
    let cap = 5.0 * std::f64::consts::PI / 3.0;
    assert!((StepFile::parse(&written).unwrap().volume() - cap).abs() < 1e-6);
}
