//! Gmsh's format 4.1, as text.
//!
//! Each cell is an entity that lists those around it, with its elements; a volume has none yet. Each feature is a
//! physical group of the volumes that it owns, and another of the surfaces. A wire or a point is a group of its own cells.

use std::collections::BTreeMap;
use std::fmt::Write;

use locule_cells::{Cell, CellId, FeatureId, Selection};
use locule_geometry::Bounds;

use crate::{Mesh, Result};

/// The most bytes in a name.
const LONGEST_NAME: usize = 127;

fn quoted(name: &str) -> String {
    let name = name.replace(|c: char| c.is_control() || matches!(c, '"' | '\\'), "_");
    format!("\"{}\"", &name[..name.floor_char_boundary(LONGEST_NAME)])
}

fn counted(items: &[i64]) -> String {
    items.iter().fold(items.len().to_string(), |text, item| {
        format!("{text} {item}")
    })
}

/// The cells around `cell`, each with whether it is oriented as the format has a boundary.
fn around(cell: Cell<'_>) -> Vec<(Cell<'_>, bool)> {
    let lower = cell
        .boundary()
        .into_iter()
        .filter(|lower| lower.dim() + 1 == cell.dim());
    match cell.dim() {
        1 => lower.zip([true, false]).collect(),
        2 => cell.loops().concat(),
        // A sheet inside a solid bounds nothing.
        _ => lower
            .filter(|face| face.sides()[0] != face.sides()[1])
            .map(|face| (face, face.sides()[1] == Some(cell)))
            .collect(),
    }
}

/// The sections of nodes and of elements. A node belongs to the first entity that uses it.
fn elements(mesh: &Mesh) -> String {
    let dots = mesh.vertices.iter().map(|vertex| vec![vertex.1]);
    let lines = mesh
        .edges
        .iter()
        .map(|edge| edge.1.windows(2).flatten().copied().collect());
    let triangles = mesh.faces.iter().map(|face| face.1.concat());
    let kinds: [(u8, Vec<Vec<u32>>); 3] = [
        (15, dots.collect()),
        (1, lines.collect()),
        (2, triangles.collect()),
    ];
    let (mut seen, mut nodes, mut elements, mut count) = (
        vec![false; mesh.points.len()],
        String::new(),
        String::new(),
        0,
    );
    for (dim, (kind, entities)) in kinds.iter().enumerate() {
        for (tag, corners) in (1..).zip(entities) {
            let new = corners
                .iter()
                .map(|node| *node as usize)
                .filter(|node| !std::mem::replace(&mut seen[*node], true));
            let new: Vec<usize> = new.collect();
            let _ = writeln!(nodes, "{dim} {tag} 0 {}", new.len());
            nodes.extend(new.iter().map(|node| format!("{}\n", node + 1)));
            nodes.extend(
                new.iter()
                    .map(|node| mesh.points[*node])
                    .map(|at| format!("{} {} {}\n", at.x, at.y, at.z)),
            );
            let _ = writeln!(elements, "{dim} {tag} {kind} {}", corners.len() / (dim + 1));
            for element in corners.chunks(dim + 1) {
                count += 1;
                elements += &element.iter().fold(count.to_string(), |text, node| {
                    format!("{text} {}", node + 1)
                });
                elements.push('\n');
            }
        }
    }
    let (blocks, last) = (
        kinds.iter().map(|kind| kind.1.len()).sum::<usize>(),
        seen.len(),
    );
    format!(
        "$Nodes\n{blocks} {last} 1 {last}\n{nodes}$EndNodes\n$Elements\n{blocks} {count} 1 {count}\n{elements}$EndElements\n"
    )
}

pub(super) fn write(selection: &Selection, mesh: &Mesh) -> Result<Vec<u8>> {
    let numbers: BTreeMap<FeatureId, i64> = selection
        .model()
        .features()
        .map(|member| member.id())
        .zip(1..)
        .collect();
    let (mut tags, mut counts) = (BTreeMap::<CellId, i64>::new(), [0; 4]);
    let (mut names, mut entities) = (BTreeMap::new(), String::new());
    for cell in selection.clone().closure().iter() {
        counts[cell.dim() as usize] += 1;
        let tag = *tags.entry(cell.id()).or_insert(counts[cell.dim() as usize]);
        let mut owners = cell.owners();
        owners.retain(|owner| cell.dim() >= 2 || owner.definition().shape.dim() == cell.dim());
        let groups: Vec<i64> = owners.iter().map(|owner| numbers[&owner.id()]).collect();
        names.extend(
            groups
                .iter()
                .zip(owners)
                .map(|(group, owner)| ((cell.dim(), *group), owner.name())),
        );
        let Bounds { min, max } = cell.bounds();
        let _ = write!(entities, "{tag} {} {} {} ", min.x, min.y, min.z);
        let signed = around(cell)
            .into_iter()
            .map(|(lower, agrees)| tags[&lower.id()] * if agrees { 1 } else { -1 });
        let _ = match cell.dim() {
            0 => writeln!(entities, "{}", counted(&groups)),
            _ => writeln!(
                entities,
                "{} {} {} {} {}",
                max.x,
                max.y,
                max.z,
                counted(&groups),
                counted(&signed.collect::<Vec<_>>())
            ),
        };
    }
    let mut text = format!(
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n",
        names.len()
    );
    text.extend(
        names
            .iter()
            .map(|((dim, group), name)| format!("{dim} {group} {}\n", quoted(name))),
    );
    let [points, curves, surfaces, volumes] = counts;
    let _ = writeln!(
        text,
        "$EndPhysicalNames\n$Entities\n{points} {curves} {surfaces} {volumes}\n{entities}$EndEntities"
    );
    Ok((text + &elements(mesh)).into())
}
