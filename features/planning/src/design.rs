//! The part to be made, with what is asked of each face. Planning works in axes that are square to its box.

use locule_cells::{Cell, CellId, Feature, Model, Nature, Shape};
use locule_geometry::sorting::CompactSort;
use locule_geometry::{Form, Frame, Point, Vector};
use locule_product::{Product, Specification, Value};
use locule_recognition::{Part, Stock};
use rustc_hash::FxHashMap;

use crate::route::grade_of;
use crate::tolerance::{ALIGNED, MODEL};
use crate::{Error, Result};

/// What is asked of one face of the part.
#[derive(Clone, Debug, Default)]
pub(crate) struct Wanted {
    /// Each name that it has; the first is used in reports.
    pub names: Vec<String>,
    /// The feature that made it, unless that is an imported solid.
    pub feature: Option<String>,
    pub grade: Option<u8>,
    /// Ra, in µm.
    pub roughness: Option<f64>,
    pub datums: Vec<usize>,
    /// The faces that it is concentric with, and to within how much.
    pub concentric: Vec<(usize, f64)>,
    /// Whether the blank's own face will do.
    pub is_raw: bool,
}

/// A part to plan: its features, and the tolerances and finishes of its faces.
#[derive(Clone, Debug)]
pub struct Design {
    pub(crate) model: Model,
    /// The material, in the axes of `frame`.
    pub(crate) part: Part,
    pub(crate) frame: Frame,
    pub(crate) wanted: Vec<Wanted>,
}

/// The axes of the box that fits `part`, each as near the world's as it can be.
fn square_frame(part: &Part) -> Result<Frame> {
    let fitted = Stock::fit_box(part).feature().frame()?;
    let mut axes = vec![fitted.x, fitted.y, fitted.z];
    let mut nearest = |world: Vector| {
        let place = (0..axes.len()).max_by(|a, b| {
            axes[*a]
                .dot(&world)
                .abs()
                .total_cmp(&axes[*b].dot(&world).abs())
        });
        let axis = axes.remove(place.unwrap_or(0));
        axis * axis.dot(&world).signum()
    };
    Ok(Frame::new(
        Point::origin(),
        nearest(Vector::z()),
        nearest(Vector::x()),
    ))
}

/// The material of some features in axes that are square to it, and those axes.
fn squared(mut features: Vec<Feature>) -> Result<(Part, Frame)> {
    let part = |features: &[Feature]| {
        let mut model = Model::with_tolerance(MODEL)?;
        model.extend(features.iter().cloned())?;
        Ok::<_, Error>(Part::of_solids(model, |solid| solid.is_material(), "part")?)
    };
    let given = part(&features)?;
    let frame = square_frame(&given)?;
    if frame == Frame::WORLD {
        return Ok((given, frame));
    }
    for feature in &mut features {
        let local = feature.frame()?.placed(&frame.inverse());
        (feature.origin, feature.z, feature.x) = (local.origin, local.z, Some(local.x));
    }
    Ok((part(&features)?, frame))
}

/// The material of several features as one part, with its faces merged. `None` for one feature, and
/// where the kernel refuses the copy, as it does of some parts that touch themselves.
fn merged_copy(model: &Model) -> Result<Option<(Part, Frame)>> {
    if model.features().len() < 2 {
        return Ok(None);
    }
    let Ok(shape) = model.material().to_shape() else {
        return Ok(None);
    };
    match squared(vec![Feature::add("part", shape)]) {
        Ok(merged) => Ok(Some(merged)),
        Err(error @ Error::Model(locule_cells::Error::Internal { .. })) => Err(error),
        Err(_) => Ok(None),
    }
}

impl Design {
    /// The material of some features, such as those of a scene or the solids of a STEP file.
    pub fn new(features: impl IntoIterator<Item = Feature>) -> Result<Self> {
        let mut model = Model::with_tolerance(MODEL)?;
        model.extend(features)?;
        model.forget_history();
        let (part, frame) = match merged_copy(&model)? {
            Some(merged) => merged,
            None => {
                let features = model.features().map(|member| member.definition().clone());
                squared(features.collect())?
            }
        };
        let mut design = Self {
            wanted: Vec::new(),
            model,
            part,
            frame,
        };
        design.wanted = (0..design.part.faces.len())
            .map(|face| design.named(face))
            .collect();
        Ok(design)
    }

    /// The cells of `model` that a face of the part is made of, as far as its probes find them.
    fn cells<'a>(&self, face: usize, model: &'a Model) -> impl Iterator<Item = Cell<'a>> {
        let probes = self.part.faces[face].probes.iter();
        probes
            .filter_map(move |probe| model.cell_at(self.frame.place(probe)))
            .filter(|cell| cell.dim() == 2)
    }

    /// A face, named after the features that made it.
    fn named(&self, face: usize) -> Wanted {
        let (mut wanted, is_sole) = (Wanted::default(), self.model.features().len() == 1);
        for cell in self
            .cells(face, &self.model)
            .take(if is_sole { 1 } else { usize::MAX })
        {
            for source in cell.sources().into_iter().rev() {
                let (feature, is_material) = (
                    source.feature,
                    source.feature.definition().nature == Nature::Add,
                );
                let is_imported = matches!(feature.definition().shape, Shape::Imported(_));
                let name = if is_sole && is_imported {
                    source.face
                } else {
                    format!("{}.{}", feature.name(), source.face)
                };
                let makes = |side: Cell| {
                    side.is_material() == is_material && side.is_owned_by(feature.id())
                };
                if cell.sides().into_iter().flatten().any(makes) && !wanted.names.contains(&name) {
                    wanted.feature = wanted
                        .feature
                        .or((!is_imported).then(|| feature.name().into()));
                    wanted.names.push(name);
                }
            }
        }
        wanted.names.extend(
            wanted
                .names
                .is_empty()
                .then(|| self.part.faces[face].name.clone()),
        );
        wanted
    }

    /// One view of a product, with the specifications of its faces. A face with the field `raw = true` is left raw.
    pub fn of(product: &Product, view: &str) -> Result<Self> {
        let view = product.view(view)?;
        let mut design = Self::new(
            view.to_model()?
                .features()
                .map(|member| member.definition().clone()),
        )?;
        let mut places: FxHashMap<CellId, usize> = FxHashMap::default();
        for face in 0..design.wanted.len() {
            places.extend(
                design
                    .cells(face, product.model())
                    .map(|cell| (cell.id(), face)),
            );
        }
        let faces = |value: &Value| {
            let cells = product
                .cells(&value.to_string())
                .map(|cells| cells.ids())
                .unwrap_or_default();
            let mut faces: Vec<usize> = cells
                .iter()
                .filter_map(|cell| places.get(cell).copied())
                .collect();
            faces.sort_unstable();
            faces.dedup();
            faces
        };
        for feature in view.features() {
            let face =
                |name: &str| Value::Face(feature.name().into(), name.trim_matches('"').into());
            let mut named: Vec<_> = feature
                .face_names()
                .into_iter()
                .map(|name| (faces(&face(&name)), name))
                .collect();
            // A name for fewer faces comes later, and so ends up in front.
            named.compact_sort_by_key(|(places, _)| usize::MAX - places.len());
            for (places, name) in named {
                for place in places {
                    let (names, prefix) = (
                        &mut design.wanted[place].names,
                        format!("{}.", feature.name()),
                    );
                    // The product's name for a face goes before the kernel's.
                    if let Some(own) = names.iter().position(|known| known.starts_with(&prefix)) {
                        names.retain(|known| *known != format!("{prefix}{name}"));
                        names.insert(own, format!("{prefix}{name}"));
                    }
                }
            }
            for specification in feature.specifications() {
                let datums: Vec<usize> = specification.datums.iter().flat_map(&faces).collect();
                faces(&face(&specification.face))
                    .into_iter()
                    .for_each(|place| design.ask(place, &specification, &datums));
            }
            for field in feature
                .fields()
                .into_iter()
                .filter(|field| field.value == Value::Flag(true))
            {
                for place in field
                    .name
                    .strip_suffix(".raw")
                    .into_iter()
                    .flat_map(|name| faces(&face(name)))
                {
                    design.leave(place)?;
                }
            }
        }
        Ok(design)
    }

    fn ask(&mut self, place: usize, specification: &Specification, datums: &[usize]) {
        let (face, wanted, value) = (
            &self.part.faces[place],
            &mut self.wanted[place],
            specification.value,
        );
        let size = if let Form::Cylinder { radius } = face.surface.form {
            2.0 * radius
        } else {
            face.bounds.diameter()
        };
        let grade = match specification.property {
            "roughness" => {
                return wanted.roughness =
                    Some(wanted.roughness.unwrap_or(f64::INFINITY).min(1e3 * value));
            }
            "concentricity" => {
                return wanted
                    .concentric
                    .extend(datums.iter().map(|datum| (*datum, value)));
            }
            "grade" | "class" => Some(value as u8),
            "diameter" | "distance" => specification
                .tolerance
                .map(|tolerance| grade_of(value, 2.0 * tolerance)),
            _ => Some(grade_of(size, value)),
        };
        wanted.grade = wanted.grade.into_iter().chain(grade).min();
        wanted.datums.extend(datums);
    }

    fn places(&self, name: &str) -> Result<Vec<usize>> {
        let places: Vec<usize> = (0..self.wanted.len())
            .filter(|face| self.wanted[*face].names.iter().any(|known| known == name))
            .collect();
        if places.is_empty() {
            Err(Error::invalid(name, "the part has no such face"))
        } else {
            Ok(places)
        }
    }

    fn leave(&mut self, place: usize) -> Result<()> {
        let (face, all) = (&self.part.faces[place], 0..self.wanted.len());
        let is_outermost = |normal: Vector| {
            normal.amax() >= ALIGNED.cos()
                && self.part.extent(all, &normal)[1] - face.inner().coords.dot(&normal)
                    <= self.part.slack
        };
        if !face.facing().is_some_and(is_outermost) {
            return Err(Error::invalid(
                &self.wanted[place].names[0],
                "only a face on the part's box can be left raw",
            ));
        }
        self.wanted[place].is_raw = true;
        Ok(())
    }

    /// Takes the blank's own face for this one, so that its side has no allowance.
    pub fn leave_raw(&mut self, face: &str) -> Result<()> {
        self.places(face)?
            .into_iter()
            .try_for_each(|place| self.leave(place))
    }

    /// Asks for an IT grade and a roughness, Ra in µm, on a face such as `bore.wall`, or `#17` of a STEP file.
    pub fn finish(&mut self, face: &str, grade: Option<u8>, roughness: Option<f64>) -> Result<()> {
        if roughness.is_some_and(|roughness| roughness.is_nan() || roughness <= 0.0) {
            return Err(Error::invalid(face, "the roughness must be positive"));
        }
        for place in self.places(face)? {
            (self.wanted[place].grade, self.wanted[place].roughness) = (grade, roughness);
        }
        Ok(())
    }

    /// The names of some faces, each once.
    pub(crate) fn names(&self, faces: impl IntoIterator<Item = usize>) -> Vec<String> {
        let mut names: Vec<String> = faces
            .into_iter()
            .map(|face| self.wanted[face].names[0].clone())
            .collect();
        names.sort();
        names.dedup();
        names
    }

    /// `name`, changed if a feature of the design has it.
    pub(crate) fn free_name(&self, mut name: String) -> String {
        while self.model.feature(name.as_str()).is_ok() {
            name.push('\'');
        }
        name
    }

    /// A feature that is given in the plan's axes, in the world's.
    pub(crate) fn in_world(&self, mut feature: Feature) -> Feature {
        let turned = |way: Vector| self.frame.vector(way.x, way.y, way.z);
        (feature.origin, feature.z, feature.x) = (
            self.frame.place(&feature.origin),
            turned(feature.z),
            feature.x.map(turned),
        );
        feature
    }
}
