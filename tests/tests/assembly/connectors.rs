//! Interfaces and catalogues.

use std::f64::consts::PI;

use locule::product::Request;

use super::*;

const PLATES: &str = "artifact base
    boss lower in base { diameter = 80, height = 30 }
    anchor top in base { on = lower.top }
    artifact lid { placeholder = true }
    anchor under in lid
    joint j { on = top, to = under }\n";

#[test]
fn a_placeholder_gets_its_features_once_it_is_designed() {
    let mut plates = product(&format!(
        "{PLATES}dowel d {{ diameter = 6 }}\ninterface i {{ joint = j, connector = d }}"
    ));
    assert_eq!(
        (open(&plates), plates.feature("i_socket").is_ok()),
        (vec!["lid.designed".into()], false)
    );
    plates
        .apply([
            Request::Add("boss upper in lid { diameter = 80, height = 20 }".into()),
            Request::set("lid.placeholder", false),
        ])
        .unwrap();
    assert_eq!(
        plates.set("d.diameter", 10).unwrap().reshaped,
        ["i_pin", "i_socket"]
    );
    near(
        &plates,
        "volume(lid)",
        PI * (1600.0 * 20.0 - 5.02 * 5.02 * 11.0),
    );
    assert_eq!(
        (
            &*text(&plates, "fit(i_pin.wall, i_socket.wall)"),
            open(&plates)
        ),
        ("clearance", vec![])
    );
}

#[test]
fn the_smallest_screw_that_bears_the_load_is_taken() {
    let mut screws =
        product("screw_pattern s { size = any(keys(\"std:screws\")), tension = 1 kN }");
    screws.set("s.tension", "40 kN").unwrap();
    assert_eq!(
        text(&screws, "[s.size, round(s.stress_area * 10) / 10]"),
        "[M8, 36.6 mm^2]"
    );
}

#[test]
fn a_catalogue_is_read_however_it_was_saved() {
    let with = |content: Vec<u8>| {
        let mut product = Product::new();
        let text =
            Request::Add("screw_pattern s { catalogue = \"own.csv\", size = \"quarter\" }".into());
        product
            .apply([
                Request::Attach {
                    name: "own.csv".into(),
                    content: content.into(),
                },
                text,
            ])
            .map(|_| product)
    };
    let plain = "size,diameter [inch],pitch [mm]\nquarter,0.25,1.27\n";
    let wide = "\u{feff}SIZE;Diameter (inch);\"Pitch [mm]\"\r\n\r\nQuarter; 0,25 ;1,27"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let titled = format!(
        "Screws, imperial;;\nsep=;\n{}",
        plain.to_uppercase().replace(',', ";")
    );
    for content in [
        plain.into(),
        titled.into(),
        plain.replace(',', "\t").replace('\n', "\r").into(),
        wide,
    ] {
        near(&with(content).unwrap(), "s.diameter + s.pitch", 7.62);
    }
    let faults = [
        ("0.25", "wide", "line 2: \"wide\" is not"),
        (",1.27", "", "2 fields"),
        ("inch", "ell", "no unit"),
        ("mm", "Mm", "no unit"),
        ("quarter", "half", "it has half"),
    ];
    for (old, new, wanted) in faults {
        refused(
            with(plain.replace(old, new).into()).map(|_| Outcome::default()),
            wanted,
        );
    }
}
