//! Binary glTF 2.0. Its root turns millimetres with z up into the format's metres with y up.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;

use locule_cells::raw::Colour;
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

/// How many materials come before those of colours: one for material, and one for air.
const PLAIN_MATERIALS: usize = 2;

/// An sRGB channel as linear light, which is what glTF holds.
fn linear(channel: f64) -> f64 {
    if channel <= 0.04045 {
        channel / 12.92
    } else {
        ((channel + 0.055) / 1.055).powf(2.4)
    }
}

fn material(name: &str, colour: [f64; 4]) -> Value {
    let surface = json!({"baseColorFactor": colour, "metallicFactor": 0.1, "roughnessFactor": 0.6});
    let mode = if colour[3] < 1.0 { "BLEND" } else { "OPAQUE" };
    json!({"name": name, "pbrMetallicRoughness": surface, "alphaMode": mode, "doubleSided": true})
}

#[derive(Default)]
struct Buffer {
    /// The materials of colours, and the index of each among all materials, by its key.
    materials: Vec<Value>,
    indices: BTreeMap<[u64; 4], usize>,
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

    /// The index of the material of `colour`.
    fn material(&mut self, colour: Colour) -> usize {
        *self.indices.entry(colour.key()).or_insert_with(|| {
            let [red, green, blue, opacity] = colour.0;
            let [r, g, b] = [red, green, blue].map(|channel| (255.0 * channel).round() as u8);
            let factors = [linear(red), linear(green), linear(blue), opacity];
            self.materials
                .push(material(&format!("#{r:02x}{g:02x}{b:02x}"), factors));
            PLAIN_MATERIALS + self.materials.len() - 1
        })
    }

    /// One primitive for the faces of `body` that have the same owners and colour.
    fn primitives(&mut self, body: &ExportedBody, mesh: &Mesh, centre: Point) -> Vec<Value> {
        let is_air = !body.cells.iter().any(|cell| cell.is_material());
        let mut groups: BTreeMap<(Vec<&str>, usize), Shaded> = BTreeMap::new();
        for side in &body.sides {
            let owners = side
                .face
                .owners()
                .iter()
                .map(|owner| owner.name())
                .collect();
            let material = side
                .colour
                .map_or(usize::from(is_air), |colour| self.material(colour));
            let (points, corners) = groups.entry((owners, material)).or_default();
            let (own, triangles) = side.shaded(mesh);
            corners.extend(
                triangles
                    .iter()
                    .flatten()
                    .map(|corner| corner + points.len() as u32),
            );
            points.extend(own);
        }
        let primitive = |((owners, material), (points, corners)): ((Vec<&str>, usize), Shaded)| {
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
            json!({"attributes": attributes, "indices": indices, "material": material, "extras": {"owners": owners}})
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
    let plain: [Value; PLAIN_MATERIALS] = [
        material("material", [0.55, 0.6, 0.68, 1.0]),
        material("air", [0.9, 0.5, 0.15, 0.4]),
    ];
    let materials = [&plain[..], &buffer.materials].concat();
    let mut head = json!({
        "asset": {"version": "2.0", "generator": "Locule"},
        "scene": 0, "scenes": [{"nodes": [0]}], "nodes": nodes, "meshes": meshes,
        "materials": materials,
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
