//! Selections and single cells.

use std::path::PathBuf;

use locule::{
    Cell, CellId, Collider, Export, Fineness, Format, Geometry, Mesh, Reference, Rows, Selection,
};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::failure::{Result, invalid};
use crate::shapes::Solid;
use crate::store::{Array, Data, Ids, Store, data};

/// The starts and the places of sparse rows.
type Sparse = (Array<i64>, Array<i64>);

/// The ids, measures, material, boundaries and owners of some cells, and the names of all features.
type Columns = (Ids, Array<f64>, Array<bool>, Sparse, Sparse, Vec<String>);

/// A volume, its centroid and its inertia.
type Mass = (f64, Array<f64>, Array<f64>);

fn sparse(rows: Rows) -> Sparse {
    (
        rows.starts.into_iter().map(|start| start as i64).collect(),
        rows.places.into_iter().map(i64::from).collect(),
    )
}

fn fineness(chord: Option<f64>, longest: Option<f64>) -> Result<Fineness> {
    if [chord, longest]
        .into_iter()
        .flatten()
        .any(|size| !(size > 0.0 && size.is_finite()))
    {
        return Err(invalid("chord and longest have to be positive"));
    }
    let mut fineness = Fineness::default();
    (fineness.chord, fineness.longest) = (chord, longest);
    Ok(fineness)
}

fn export(cells: Selection, apart: bool, fineness: Fineness) -> Export {
    let export = Export::of(cells).fineness(fineness);
    if apart { export.cell_by_cell() } else { export }
}

fn each<T: Send>(cells: &Selection, ask: impl Fn(Cell) -> T + Sync + Send) -> Vec<T> {
    cells
        .iter()
        .collect::<Vec<_>>()
        .into_par_iter()
        .map(ask)
        .collect()
}

#[pyfunction]
fn cells_all(py: Python, store: &Store, which: String) -> Result<Ids> {
    store.read(py, move |held| {
        let model = held.model();
        Ok(match &*which {
            "vertices" => model.vertices(),
            "edges" => model.edges(),
            "faces" => model.faces(),
            "solids" => model.solids(),
            "material" => model.material(),
            _ => model.cells(),
        }
        .into())
    })
}

#[pyfunction]
fn cells_named(py: Python, store: &Store, places: Vec<(String, Option<String>)>) -> Result<Ids> {
    let one = |(feature, face): (String, Option<String>)| {
        face.map_or(Reference::feature(&*feature), |face| {
            Reference::face(&*feature, face)
        })
    };
    let reference = places
        .into_iter()
        .map(one)
        .fold(Reference::default(), Reference::and);
    store.read(py, move |held| Ok(held.model().resolve(&reference)?.into()))
}

#[pyfunction]
fn cells_at(py: Python, store: &Store, points: Vec<[f64; 3]>) -> Result<Vec<Option<u64>>> {
    store.peek(py, |held| {
        Ok(points
            .par_iter()
            .map(|point| Some(held.model().cell_at(*point)?.id().to_bits()))
            .collect())
    })
}

#[pyfunction]
fn cells_derived(py: Python, store: &Store, ids: Ids, how: String) -> Result<Vec<Ids>> {
    store.with_cells(py, ids, move |cells| {
        let found = match &*how {
            "material" => vec![cells.material()],
            "air" => vec![cells.air()],
            "closure" => vec![cells.closure()],
            "regularized" => vec![cells.regularized()],
            "boundary" => vec![cells.boundary()],
            "lumps" => cells.lumps(),
            "merged_faces" => cells.merged_faces(),
            _ => vec![cells],
        };
        Ok(found.into_iter().map(Ids::from).collect())
    })
}

#[pyfunction]
fn cells_owned(
    py: Python,
    store: &Store,
    ids: Ids,
    names: Vec<String>,
    how: String,
) -> Result<Ids> {
    store.with_cells(py, ids, move |cells| {
        let features = names
            .into_iter()
            .map(|name| Ok(cells.model().feature(name)?.id()))
            .collect::<Result<Vec<_>>>()?;
        let owners = match &*how {
            "all" => locule::Owners::all_of(features),
            "exactly" => locule::Owners::exactly(features),
            _ => locule::Owners::Not(locule::Owners::any_of(features).into()),
        };
        Ok(cells.matching(owners).into())
    })
}

#[pyfunction]
fn cells_measure(py: Python, store: &Store, ids: Ids, dim: u8) -> Result<f64> {
    store.with_cells(py, ids, move |cells| {
        Ok(match dim {
            1 => cells.length(),
            2 => cells.area(),
            _ => cells.volume(),
        })
    })
}

#[pyfunction]
fn cells_bounds(py: Python, store: &Store, ids: Ids) -> Result<Array<f64>> {
    store.with_cells(py, ids, |cells| {
        Ok(cells.bounds()).map(|bounds| {
            bounds
                .min
                .iter()
                .chain(bounds.max.iter())
                .copied()
                .collect()
        })
    })
}

#[pyfunction]
fn cells_mass(py: Python, store: &Store, ids: Ids) -> Result<Option<Mass>> {
    store.with_cells(py, ids, |cells| {
        Ok(cells.mass().map(|mass| {
            (
                mass.volume,
                mass.centroid.iter().copied().collect(),
                mass.inertia.iter().copied().collect(),
            )
        }))
    })
}

#[pyfunction]
fn cells_points(py: Python, store: &Store, ids: Ids) -> Result<Array<f64>> {
    store.with_cells(py, ids, |cells| {
        Ok(Array(
            each(&cells, |cell| <[f64; 3]>::from(cell.point())).into_flattened(),
        ))
    })
}

#[pyfunction]
fn cells_table(py: Python, store: &Store, ids: Option<Ids>) -> Result<Columns> {
    store.read(py, |held| {
        let model = held.model();
        let table = ids
            .map_or_else(|| Ok(model.cells()), |ids| model.select(ids.0))?
            .table();
        let names = model
            .features()
            .map(|member| member.name().to_owned())
            .collect();
        Ok((
            Ids(table.ids),
            Array(table.measures),
            Array(table.material),
            sparse(table.boundaries),
            sparse(table.owners),
            names,
        ))
    })
}

#[pyfunction]
fn cells_mesh(
    py: Python,
    store: &Store,
    ids: Ids,
    chord: Option<f64>,
    longest: Option<f64>,
) -> Result<(Array<f64>, Array<i64>, Ids)> {
    store.with_cells(py, ids, move |cells| {
        let Mesh { points, faces, .. } = Mesh::skin(&cells, fineness(chord, longest)?)?;
        let corners = faces
            .iter()
            .flat_map(|face| face.1.as_flattened())
            .map(|corner| i64::from(*corner))
            .collect();
        let faces = faces
            .iter()
            .flat_map(|(face, triangles)| triangles.iter().map(|_| *face))
            .collect();
        Ok((
            points
                .iter()
                .flat_map(|point| point.iter())
                .copied()
                .collect(),
            corners,
            Ids(faces),
        ))
    })
}

#[pyfunction]
fn cells_bytes(
    py: Python,
    store: &Store,
    ids: Ids,
    ending: &str,
    apart: bool,
    chord: Option<f64>,
    longest: Option<f64>,
) -> Result<Vec<u8>> {
    let format = Format::of(format!("cells.{ending}"))?;
    store.with_cells(py, ids, move |cells| {
        Ok(export(cells, apart, fineness(chord, longest)?).to_bytes(format)?)
    })
}

#[pyfunction]
fn cells_write(
    py: Python,
    store: &Store,
    ids: Ids,
    path: PathBuf,
    apart: bool,
    chord: Option<f64>,
    longest: Option<f64>,
) -> Result<()> {
    store.with_cells(py, ids, move |cells| {
        Ok(export(cells, apart, fineness(chord, longest)?).write(path)?)
    })
}

#[pyfunction]
fn cells_solid(py: Python, store: &Store, ids: Ids) -> Result<Solid> {
    store.with_cells(py, ids, |cells| Ok(Solid(cells.to_shape()?)))
}

#[pyfunction]
fn cells_clearance(
    py: Python,
    store: &Store,
    ids: Ids,
    others: Ids,
    chord: Option<f64>,
) -> Result<f64> {
    store.with_cells(py, ids, move |cells| {
        let (others, fineness) = (cells.model().select(others.0)?, fineness(chord, None)?);
        Ok(Collider::of(&cells, fineness)?.clearance(&Collider::of(&others, fineness)?))
    })
}

/// Each ray is its origin and then its direction.
#[pyfunction]
fn cells_cast(
    py: Python,
    store: &Store,
    ids: Ids,
    rays: PyReadonlyArray1<f64>,
    chord: Option<f64>,
) -> Result<(Array<f64>, Array<u64>)> {
    let rays = rays.as_array().to_vec();
    store.with_cells(py, ids, move |cells| {
        let collider = Collider::of(&cells, fineness(chord, None)?)?;
        let (distances, faces) = rays
            .par_chunks_exact(6)
            .map(|ray| collider.cast([ray[0], ray[1], ray[2]], [ray[3], ray[4], ray[5]]))
            .map(|hit| hit.map_or((f64::INFINITY, 0), |hit| (hit.distance, hit.face.to_bits())))
            .unzip();
        Ok((Array(distances), Array(faces)))
    })
}

#[pyfunction]
fn cell_describe(py: Python, store: &Store, id: u64) -> Result<Data> {
    store.peek(py, |held| {
        let cell = held.model().cell(CellId::from_bits(id))?;
        let geometry = match cell.geometry() {
            Geometry::Point(_) => "point",
            Geometry::Curve(span) => span.curve.kind(),
            Geometry::Surface(surface) => surface.kind(),
            Geometry::Space => "space",
        };
        let owners: Vec<&str> = cell
            .owners()
            .into_iter()
            .map(|owner| owner.name())
            .collect();
        let sources: Vec<_> = cell
            .sources()
            .into_iter()
            .map(|source| (source.feature.name(), source.face))
            .collect();
        data!({
            "geometry": geometry, "measure": cell.measure(), "material": cell.is_material(),
            "owners": owners, "sources": sources,
        })
    })
}

#[pyfunction]
fn cell_neighbours(py: Python, store: &Store, id: u64, how: &str) -> Result<Ids> {
    store.peek(py, |held| {
        let cell = held.model().cell(CellId::from_bits(id))?;
        let found = match how {
            "boundary" => cell.boundary(),
            "coboundary" => cell.coboundary(),
            _ => cell.adjacent(),
        };
        Ok(held.model().select(found.into_iter().map(Cell::id))?.into())
    })
}

pub fn add(module: &Bound<PyModule>) -> PyResult<()> {
    crate::functions!(module: cells_all, cells_named, cells_at, cells_derived);
    crate::functions!(module: cells_owned, cells_measure, cells_bounds, cells_mass);
    crate::functions!(module: cells_points, cells_table, cells_mesh, cells_bytes);
    crate::functions!(module: cells_write, cells_solid, cells_clearance, cell_describe);
    crate::functions!(module: cells_cast, cell_neighbours);
    Ok(())
}
