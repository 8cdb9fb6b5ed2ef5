//! Binary glTF 2.0. Its root turns millimetres with z up into the format's metres with y up.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;

use locule_geometry::{Bounds, Point, Vector};
use serde_json::{Value, json};

use super::ExportedBody;
use crate::{Error, Mesh, Result};

const FLOAT: u32 = 5126;
const UNSIGNED: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;

/// Points with their normals, and three indices for each triangle.
type Shaded = (Vec<(Point, Vector)>, Vec<u32>);

#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    fn add(
        &mut self,
        words: impl Iterator<Item = [u8; 4]>,
        target: u32,
        mut accessor: Value,
    ) -> usize {
        let start = self.bytes.len();
        self.bytes.extend(words.flatten());
        accessor["bufferView"] = self.views.len().into();
        self.views
            .push(json!({"buffer": 0, "byteOffset": start, "byteLength": self.bytes.len() - start, "target": target}));
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    fn vectors(&mut self, vectors: Vec<Vector>) -> usize {
        let bounds = Bounds::of(
            vectors
                .iter()
                .map(|vector| Bounds::at(vector.map(|part| f64::from(part as f32)).into())),
        );
        let [min, max]: [[f64; 3]; 2] = [bounds.min.into(), bounds.max.into()];
        let accessor = json!({"componentType": FLOAT, "count": vectors.len(), "type": "VEC3", "min": min, "max": max});
        self.add(
            vectors
                .iter()
                .flatten()
                .map(|part| (*part as f32).to_le_bytes()),
            VERTICES,
            accessor,
        )
    }

    /// One primitive for the faces of `body` that have the same owners.
    fn primitives(&mut self, body: &ExportedBody, mesh: &Mesh, centre: Point) -> Vec<Value> {
        let mut groups: BTreeMap<Vec<&str>, Shaded> = BTreeMap::new();
        for side in &body.sides {
            let (points, corners) = groups
                .entry(
                    side.face
                        .owners()
                        .iter()
                        .map(|owner| owner.name())
                        .collect(),
                )
                .or_default();
            let (own, triangles) = side.shaded(mesh);
            corners.extend(
                triangles
                    .iter()
                    .flatten()
                    .map(|corner| corner + points.len() as u32),
            );
            points.extend(own);
        }
        let is_air = !body.cells.iter().any(|cell| cell.is_material());
        let primitive = |(owners, (points, corners)): (Vec<&str>, Shaded)| {
            let (positions, normals) = points
                .into_iter()
                .map(|(point, normal)| (point - centre, normal))
                .unzip();
            let attributes =
                json!({"POSITION": self.vectors(positions), "NORMAL": self.vectors(normals)});
            let accessor =
                json!({"componentType": UNSIGNED, "count": corners.len(), "type": "SCALAR"});
            let indices = self.add(
                corners.iter().map(|corner| corner.to_le_bytes()),
                INDICES,
                accessor,
            );
            json!({"attributes": attributes, "indices": indices, "material": u8::from(is_air), "extras": {"owners": owners}})
        };
        groups.into_iter().map(primitive).collect()
    }
}

pub(super) fn write(bodies: &[ExportedBody], mesh: &Mesh) -> Result<Vec<u8>> {
    let (mut buffer, mut meshes) = (Buffer::default(), Vec::new());
    let children: Vec<usize> = (1..=bodies.len()).collect();
    let rotation = [-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2];
    let mut nodes = vec![
        json!({"name": "model", "children": children, "rotation": rotation, "scale": [0.001, 0.001, 0.001]}),
    ];
    // One centre for all, so that a shared point is rounded the same way in each body.
    let centre = Bounds::of(mesh.points.iter().copied().map(Bounds::at)).centre();
    for body in bodies {
        let mut owners: Vec<&str> = body
            .cells
            .iter()
            .flat_map(|cell| cell.owners())
            .map(|owner| owner.name())
            .collect();
        owners.sort_unstable();
        owners.dedup();
        let translation: [f64; 3] = centre.into();
        nodes.push(
            json!({"name": body.name, "mesh": meshes.len(), "translation": translation, "extras": {"owners": owners}}),
        );
        meshes
            .push(json!({"name": body.name, "primitives": buffer.primitives(body, mesh, centre)}));
    }
    let material = |name: &str, colour: [f64; 4], mode: &str| {
        let surface =
            json!({"baseColorFactor": colour, "metallicFactor": 0.1, "roughnessFactor": 0.6});
        json!({"name": name, "pbrMetallicRoughness": surface, "alphaMode": mode, "doubleSided": true})
    };
    let mut head = json!({
        "asset": {"version": "2.0", "generator": "Locule"},
        "scene": 0, "scenes": [{"nodes": [0]}], "nodes": nodes, "meshes": meshes,
        "materials": [material("material", [0.55, 0.6, 0.68, 1.0], "OPAQUE"), material("air", [0.9, 0.5, 0.15, 0.4], "BLEND")],
        "accessors": buffer.accessors, "bufferViews": buffer.views, "buffers": [{"byteLength": buffer.bytes.len()}],
    })
    .to_string()
    .into_bytes();
    head.resize(head.len().next_multiple_of(4), b' ');
    let size = |length: usize| {
        u32::try_from(length)
            .map(u32::to_le_bytes)
            .map_err(|_| Error::Export("the mesh is beyond the 4 GiB that GLB holds".into()))
    };
    let whole = size(28 + head.len() + buffer.bytes.len())?;
    Ok([
        &b"glTF"[..],
        &size(2)?,
        &whole,
        &size(head.len())?,
        b"JSON",
        &head,
        &size(buffer.bytes.len())?,
        b"BIN\0",
        &buffer.bytes,
    ]
    .concat())
}
