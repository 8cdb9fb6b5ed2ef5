//! VTK's unstructured grid, as XML.
//!
//! Each triangle has the numbers of its `face`, of the solids in `front` of it and at its `back` (0 for none), and
//! of its list of `owners`. The field data gives those their meaning: an array's name is that of a solid or a
//! list, and its value the number.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use locule_cells::{Cell, CellId, Selection};

use super::owners;
use crate::{Mesh, Result};

const TRIANGLE: u8 = 5;

/// `text` as the value of an attribute. What XML cannot hold at all is replaced.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        ..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}

fn array(
    kind: &str,
    name: &str,
    more: &str,
    values: impl IntoIterator<Item = impl Display>,
) -> String {
    let mut text = format!(
        "<DataArray type=\"{kind}\" Name=\"{}\" {more}format=\"ascii\">",
        escaped(name)
    );
    for (index, value) in values.into_iter().enumerate() {
        let _ = write!(text, "{}{value}", if index % 12 == 0 { '\n' } else { ' ' });
    }
    text + "\n</DataArray>\n"
}

pub(super) fn write(selection: &Selection, mesh: &Mesh) -> Result<Vec<u8>> {
    let solids: BTreeMap<CellId, usize> = selection
        .clone()
        .of_dim(3)
        .ids()
        .into_iter()
        .zip(1..)
        .collect();
    let (mut lists, mut tags) = (BTreeMap::new(), Vec::new());
    for (number, (id, triangles)) in (1..).zip(&mesh.faces) {
        let (face, next) = (selection.model().cell(*id)?, lists.len() + 1);
        let number_of = |solid: Option<Cell>| {
            solid
                .and_then(|solid| solids.get(&solid.id()))
                .copied()
                .unwrap_or(0)
        };
        let [front, back] = face.sides().map(number_of);
        tags.extend(std::iter::repeat_n(
            [
                number,
                front,
                back,
                *lists.entry(owners(face)).or_insert(next),
            ],
            triangles.len(),
        ));
    }
    let entry =
        |name: String, number: usize| array("Int32", &name, "NumberOfTuples=\"1\" ", [number]);
    let mut fields: String = lists
        .into_iter()
        .map(|(list, number)| entry(format!("owners: {list}"), number))
        .collect();
    for (id, number) in solids {
        fields += &entry(
            format!("solid {id}: {}", owners(selection.model().cell(id)?)),
            number,
        );
    }
    let data: String = (0..)
        .zip(["face", "front", "back", "owners"])
        .map(|(index, name)| array("Int32", name, "", tags.iter().map(|tag| tag[index])))
        .collect();
    let points = array(
        "Float64",
        "points",
        "NumberOfComponents=\"3\" ",
        mesh.points.iter().flat_map(|point| point.iter()),
    );
    let cells = array(
        "Int64",
        "connectivity",
        "",
        mesh.faces.iter().flat_map(|face| face.1.as_flattened()),
    ) + &array(
        "Int64",
        "offsets",
        "",
        (1..=tags.len()).map(|count| 3 * count),
    ) + &array("UInt8", "types", "", tags.iter().map(|_| TRIANGLE));
    Ok(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\">\n\
         <UnstructuredGrid>\n<FieldData>\n{fields}</FieldData>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n\
         <Points>\n{points}</Points>\n<Cells>\n{cells}</Cells>\n<CellData Scalars=\"owners\">\n{data}</CellData>\n\
         </Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
        mesh.points.len(),
        tags.len()
    )
    .into())
}
