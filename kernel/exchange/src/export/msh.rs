//! Gmsh's format 4.1, as text.
//!
//! Each face is a surface with its triangles, and each solid a volume that lists the surfaces around it and has no
//! elements yet. Each feature is a physical group of the surfaces that it owns, and another of the volumes.

use std::collections::BTreeMap;
use std::fmt::Write;

use locule_cells::{Cell, FeatureId, Selection};
use locule_geometry::Bounds;

use crate::{Error, Mesh, Result};

/// The most bytes in a name.
const LONGEST_NAME: usize = 127;

fn quoted(name: &str) -> String {
    let name = name.replace(|c: char| c.is_control() || matches!(c, '"' | '\\'), "_");
    format!("\"{}\"", &name[..name.floor_char_boundary(LONGEST_NAME)])
}

fn counted(items: &[i64]) -> String {
    items.iter().fold(items.len().to_string(), |text, item| format!("{text} {item}"))
}

pub(super) fn write(selection: &Selection, mesh: &Mesh) -> Result<Vec<u8>> {
    let model = selection.model();
    let faces: Vec<Cell> = mesh.faces.iter().map(|face| model.cell(face.0)).collect::<Result<_, _>>()?;
    let solids: Vec<Cell> = selection.iter().filter(|cell| cell.dim() == 3).collect();
    if faces.is_empty() {
        return Err(Error::Export("there is no face or solid to write".into()));
    }
    let numbers: BTreeMap<FeatureId, i64> = model.features().map(|member| member.id()).zip(1..).collect();
    let (mut names, mut entities) = (BTreeMap::new(), String::new());
    for (tag, cell) in (1..).zip(&faces).chain((1..).zip(&solids)) {
        let groups: Vec<i64> = cell.owners().iter().map(|owner| numbers[&owner.id()]).collect();
        names.extend(groups.iter().zip(cell.owners()).map(|(group, owner)| ((cell.dim(), *group), owner.name())));
        let signed = |face: Cell| {
            let tag = faces.binary_search_by_key(&face.id(), |face| face.id()).ok()? as i64 + 1;
            // A sheet inside the solid bounds nothing.
            let [front, back] = face.sides().map(|side| side == Some(*cell));
            (front != back).then_some(if back { tag } else { -tag })
        };
        let around: Vec<i64> =
            cell.boundary().into_iter().filter(|lower| lower.dim() == 2).filter_map(signed).collect();
        let Bounds { min, max } = cell.bounds();
        let _ = writeln!(
            entities,
            "{tag} {} {} {} {} {} {} {} {}",
            min.x,
            min.y,
            min.z,
            max.x,
            max.y,
            max.z,
            counted(&groups),
            counted(&around)
        );
    }
    let mut text = format!("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n", names.len());
    text.extend(names.iter().map(|((dim, group), name)| format!("{dim} {group} {}\n", quoted(name))));
    let _ =
        writeln!(text, "$EndPhysicalNames\n$Entities\n0 0 {} {}\n{entities}$EndEntities", faces.len(), solids.len());

    // A node belongs to the first surface that uses it.
    let (mut seen, mut nodes, mut elements, mut count) =
        (vec![false; mesh.points.len()], String::new(), String::new(), 0);
    for (tag, (_, triangles)) in (1..).zip(&mesh.faces) {
        let own: Vec<usize> = triangles
            .iter()
            .flatten()
            .map(|node| *node as usize)
            .filter(|node| !std::mem::replace(&mut seen[*node], true))
            .collect();
        let _ = writeln!(nodes, "2 {tag} 0 {}", own.len());
        nodes.extend(own.iter().map(|node| format!("{}\n", node + 1)));
        nodes.extend(
            own.iter().map(|node| mesh.points[*node]).map(|point| format!("{} {} {}\n", point.x, point.y, point.z)),
        );
        let _ = writeln!(elements, "2 {tag} 2 {}", triangles.len());
        for [a, b, c] in triangles {
            count += 1;
            let _ = writeln!(elements, "{count} {} {} {}", a + 1, b + 1, c + 1);
        }
    }
    let used: Vec<usize> = (1..).zip(seen).filter(|node| node.1).map(|node| node.0).collect();
    let _ =
        writeln!(text, "$Nodes\n{} {} {} {}\n{nodes}$EndNodes", faces.len(), used.len(), used[0], used[used.len() - 1]);
    let _ = writeln!(text, "$Elements\n{} {count} 1 {count}\n{elements}$EndElements", faces.len());
    Ok(text.into())
}
