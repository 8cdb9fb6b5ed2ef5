//! Shapes and features, to and from the named tuples that Python has for them.

use std::sync::Arc;

use locule::{
    Bow, Component, Export, Feature, Format, Model, Nature, Path, Profile, Shape, StepFile,
    StepOptions,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use serde_json::{Value as Json, json};

use crate::failure::{Result, failure, invalid};
use crate::store::{Data, data};
use crate::wait::compute;

const NATURES: [(&str, Nature); 3] = [
    ("add", Nature::Add),
    ("remove", Nature::Remove),
    ("none", Nature::None),
];

/// Solids that were made elsewhere.
#[pyclass(frozen, eq, module = "locule._native")]
#[derive(PartialEq)]
pub struct Solid(pub Shape);

#[pymethods]
impl Solid {
    fn to_step(&self, py: Python) -> Result<Vec<u8>> {
        let feature = Feature::add("solid", self.0.clone());
        compute(py, || {
            let model = Model::build([feature])?;
            Ok(Export::of(model.material())
                .undated()
                .to_bytes(Format::Step)?)
        })
    }
}

#[pyclass(frozen, module = "locule._native")]
pub struct Step(Arc<StepFile>);

fn component(one: &Component) -> Json {
    let [origin, z, x] = [one.frame.origin.coords, one.frame.z, one.frame.x].map(<[f64; 3]>::from);
    let children: Json = one.children.iter().map(component).collect();
    json!({"name": one.name, "path": one.path, "origin": origin, "z": z, "x": x, "scale": one.scale,
        "is_mirrored": one.is_mirrored, "solids": one.solids, "sheets": one.sheets, "children": children})
}

#[pymethods]
impl Step {
    #[staticmethod]
    fn parse(
        py: Python,
        content: &[u8],
        path: std::path::PathBuf,
        keep_going: bool,
        surfaces: bool,
    ) -> Result<Self> {
        let content = content.to_vec();
        let options = StepOptions::new().keep_going(keep_going).surfaces(surfaces);
        compute(py, move || {
            Ok(Self(StepFile::parse_at(&content, &path, &options)?.into()))
        })
    }

    /// The content of the file at `path`, together with that of the files that it refers to.
    #[staticmethod]
    fn self_contained(py: Python, path: std::path::PathBuf) -> Result<Vec<u8>> {
        compute(py, move || Ok(StepFile::self_contained(&path)?))
    }

    #[staticmethod]
    fn is_named(path: std::path::PathBuf) -> bool {
        StepFile::is_named(path)
    }

    fn has_references(&self) -> bool {
        !self.0.referenced_files().is_empty()
    }

    #[pyo3(signature = (part))]
    fn skipped_range(&self, part: Option<&str>) -> (usize, usize) {
        let range = self.0.skipped_range(part);
        (range.start, range.end)
    }

    fn describe(&self) -> Result<Data> {
        let (file, assembly): (_, Json) =
            (&self.0, self.0.assembly().iter().map(component).collect());
        data!({
            "schema": file.schema(), "unit": file.unit(), "solids": file.solid_count(), "volume": file.volume(),
            "area": file.area(), "gap": file.gap(), "surfaces": file.surfaces(), "assembly": assembly,
            "sheet_area": file.sheet_area(), "skipped": file.skipped(),
        })
    }

    #[pyo3(signature = (part))]
    fn solid(&self, part: Option<&str>) -> Result<Solid> {
        let absent = |part| failure("NotFoundError", format!("the file has no part {part:?}"));
        part.map_or_else(
            || Ok(self.0.shape()),
            |part| self.0.shape_of(part).ok_or_else(|| absent(part)),
        )
        .map(Solid)
    }

    fn sheets(&self) -> Vec<PyFeature> {
        self.0.sheets().into_iter().map(PyFeature).collect()
    }

    fn features(&self, solids: bool) -> Vec<PyFeature> {
        if solids {
            self.0.solids()
        } else {
            self.0.parts()
        }
        .into_iter()
        .map(PyFeature)
        .collect()
    }
}

/// A tuple of a kind and the tuple of its arguments.
pub struct PyShape(pub Shape);

/// A tuple of a name, a nature, a shape, an origin and two axes.
pub struct PyFeature(pub Feature);

/// A corner with its bulge, or one at which a spline starts.
#[derive(FromPyObject, IntoPyObject)]
enum Corner {
    Plain([f64; 3]),
    Spline([f64; 2], String, Vec<[f64; 2]>),
}

fn path(corners: Vec<Corner>) -> Path {
    let mut path = Path::default();
    for corner in corners {
        match corner {
            Corner::Plain(point) => path.points.push(point),
            Corner::Spline([x, y], kind, points) => {
                path.splines.insert(
                    path.points.len(),
                    if kind == "through" {
                        Bow::Through(points)
                    } else {
                        Bow::Controls(points)
                    },
                );
                path.points.push([x, y, 0.0]);
            }
        }
    }
    path
}

fn corners(path: Path) -> Vec<Corner> {
    let corner = |(index, &[x, y, bulge]): (usize, &[f64; 3])| match path.splines.get(&index) {
        Some(bow) => Corner::Spline(
            [x, y],
            if let Bow::Through(_) = bow {
                "through"
            } else {
                "controls"
            }
            .into(),
            bow.points().into(),
        ),
        None => Corner::Plain([x, y, bulge]),
    };
    path.points.iter().enumerate().map(corner).collect()
}

fn profile(loops: Vec<Vec<Corner>>) -> Profile {
    Profile(loops.into_iter().map(path).collect())
}

impl<'py> FromPyObject<'_, 'py> for PyShape {
    type Error = PyErr;

    fn extract(shape: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let (kind, given): (pyo3::pybacked::PyBackedStr, Bound<PyAny>) = shape.extract()?;
        Ok(Self(match &*kind {
            "cuboid" => given.extract().map(|(x, y, z)| Shape::cuboid(x, y, z))?,
            "cylinder" => given
                .extract()
                .map(|(radius, height)| Shape::cylinder(radius, height))?,
            "cone" => given
                .extract()
                .map(|(radius, top, height)| Shape::cone(radius, top, height))?,
            "sphere" => given.extract().map(|(radius,)| Shape::sphere(radius))?,
            "torus" => given
                .extract()
                .map(|(major, minor)| Shape::torus(major, minor))?,
            "extrude" => given
                .extract()
                .map(|(loops, height)| Shape::extrude(profile(loops), height))?,
            "revolve" => given
                .extract()
                .map(|(loops, angle)| Shape::revolve(profile(loops), angle))?,
            "polyhedron" => given
                .extract()
                .map(|(points, faces)| Shape::Polyhedron { points, faces })?,
            "sheet" => given
                .extract()
                .map(|(loops,)| Shape::sheet(profile(loops)))?,
            "wall" => given
                .extract()
                .map(|(given, height)| Shape::wall(path(given), height))?,
            "wire" => given.extract().map(|(points,)| Shape::Wire { points })?,
            "point" => Shape::Point,
            "imported" => given
                .get_item(0)?
                .getattr("_solid")?
                .cast::<Solid>()?
                .get()
                .0
                .clone(),
            other => return Err(invalid(format!("there is no shape {other:?}")).into()),
        }))
    }
}

impl<'py> FromPyObject<'_, 'py> for PyFeature {
    type Error = PyErr;

    fn extract(feature: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        type Point = [f64; 3];
        let (name, nature, shape, origin, z, x): (
            String,
            pyo3::pybacked::PyBackedStr,
            Bound<PyAny>,
            Bound<PyAny>,
            Bound<PyAny>,
            Bound<PyAny>,
        ) = feature.extract()?;
        let wrong = |field: &str, problem: &dyn std::fmt::Display| {
            PyErr::from(invalid(format!("feature {name:?}: {field}: {problem}")))
        };
        let point = |field: &str, value: &Bound<PyAny>| {
            value
                .extract::<(f64, f64, f64)>()
                .map(Point::from)
                .or_else(|_| value.extract::<Point>())
                .map_err(|_| wrong(field, &"it is not three numbers"))
        };
        let known = NATURES
            .iter()
            .find(|known| *known.0 == *nature)
            .ok_or_else(|| wrong("nature", &"it is not add, remove or none"))?;
        let PyShape(shape) = shape
            .extract()
            .map_err(|error: PyErr| wrong("shape", &error))?;
        let (origin, z, x) = (
            point("origin", &origin)?,
            point("z", &z)?,
            (!x.is_none()).then(|| point("x", &x)).transpose()?,
        );
        let mut feature = Feature::new(name, known.1, shape);
        (feature.origin, feature.z, feature.x) = (origin.into(), z.into(), x.map(Into::into));
        Ok(Self(feature))
    }
}

impl<'py> IntoPyObject<'py> for PyFeature {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let loops = |profile: Profile| profile.0.into_iter().map(corners).collect::<Vec<_>>();
        let Feature {
            name,
            nature,
            shape,
            origin,
            z,
            x,
            ..
        } = self.0;
        let shape = match shape {
            Shape::Cuboid { size } => ("cuboid", size).into_bound_py_any(py),
            Shape::Cylinder { radius, height } => {
                ("cylinder", (radius, height)).into_bound_py_any(py)
            }
            Shape::Cone {
                radius,
                top_radius,
                height,
            } => ("cone", (radius, top_radius, height)).into_bound_py_any(py),
            Shape::Sphere { radius } => ("sphere", (radius,)).into_bound_py_any(py),
            Shape::Torus {
                major_radius,
                minor_radius,
            } => ("torus", (major_radius, minor_radius)).into_bound_py_any(py),
            Shape::Extrude { profile, height } => {
                ("extrude", (loops(profile), height)).into_bound_py_any(py)
            }
            Shape::Revolve { profile, angle } => {
                ("revolve", (loops(profile), angle)).into_bound_py_any(py)
            }
            Shape::Polyhedron { points, faces } => {
                ("polyhedron", (points, faces)).into_bound_py_any(py)
            }
            Shape::Sheet { profile } => ("sheet", (loops(profile),)).into_bound_py_any(py),
            Shape::Wall { path, height } => ("wall", (corners(path), height)).into_bound_py_any(py),
            Shape::Wire { points } => ("wire", (points,)).into_bound_py_any(py),
            Shape::Point => ("point", ()).into_bound_py_any(py),
            other => ("imported", (Solid(other),)).into_bound_py_any(py),
        }?;
        let (nature, triple) = (
            NATURES
                .iter()
                .find(|known| known.1 == nature)
                .map(|known| known.0),
            |way: locule::Vector| (way.x, way.y, way.z),
        );
        (
            name,
            nature,
            shape,
            triple(origin.coords),
            triple(z),
            x.map(triple),
        )
            .into_bound_py_any(py)
    }
}
