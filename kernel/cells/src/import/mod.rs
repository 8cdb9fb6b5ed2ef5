//! Solids that other programs have made: checked, freed of seams, healed and measured.

mod ends;
mod heal;
mod measure;
mod orient;
mod weld;

use locule_geometry::tolerance::{GAP_COVER, HEALED, LEAST_COVER, REACH, WIDEST_GAP};
use locule_geometry::{Bounds, Form, Frame, Point, Span, Surface};

use crate::operand::{Boundary, Interior, Label};
use crate::tolerance::ToleranceLevel;

/// An edge of a [`RawSolid`].
#[derive(Clone, Debug, PartialEq)]
pub struct RawEdge {
    /// The number by which an error names it.
    pub id: u32,
    /// The vertices at which it begins and ends, going the way of its curve.
    pub ends: [usize; 2],
    /// Some of its curve that holds it. An edge with none has no length.
    pub carrier: Option<Span>,
}

/// A face of a [`RawSolid`].
#[derive(Clone, Debug, PartialEq)]
pub struct RawFace {
    /// The number that names it.
    pub id: u32,
    /// 0 in the outer shell, and more in each void.
    pub shell: usize,
    /// What it lies on.
    pub surface: Surface,
    /// Whether the surface's normal points into the solid.
    pub reversed: bool,
    /// Its edges, loop after loop, and whether it is on the left of each as seen from outside.
    pub edges: Vec<(usize, bool)>,
}

/// A solid as a file gives it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RawSolid {
    /// The places of its vertices.
    pub vertices: Vec<Point>,
    /// Its edges, seams included.
    pub edges: Vec<RawEdge>,
    /// Its faces.
    pub faces: Vec<RawFace>,
}

/// What is wrong with a [`RawSolid`].
#[derive(Clone, Debug, PartialEq)]
pub struct Flaw {
    /// The number of the edge or the face.
    pub id: u32,
    /// The problem, in words.
    pub problem: String,
}

impl Flaw {
    fn new(id: u32, problem: impl Into<String>) -> Self {
        Self {
            id,
            problem: problem.into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Rim {
    id: u32,
    span: Span,
    corners: Option<[u32; 2]>,
    /// The faces along it.
    faces: Vec<usize>,
}

/// A closed solid whose edges and vertices are on its faces, to within its [`gap`](Self::gap).
#[derive(Clone, Debug, PartialEq)]
pub struct Brep {
    corners: Vec<Point>,
    rims: Vec<Rim>,
    /// Their edges are indices of rims.
    faces: Vec<RawFace>,
    /// Each face that has a corner inside it, with that corner.
    apexes: Vec<(usize, u32)>,
    /// The greatest distance of an edge or a vertex from a face that it should be on.
    pub gap: f64,
    /// Its volume.
    pub volume: f64,
    /// Its area.
    pub area: f64,
}

fn is_sound(surface: &Surface) -> bool {
    let is_size = |length: f64| (HEALED..=100.0 * REACH).contains(&length);
    let sized = match surface.form {
        Form::Cylinder { radius } | Form::Sphere { radius } => is_size(radius),
        Form::Cone { radius, sin, cos } => radius.abs() <= REACH && sin > 0.0 && cos > 0.0,
        Form::Torus { major, minor } => is_size(minor) && is_size(major + minor),
        _ => true,
    };
    sized
        && surface
            .frame
            .origin
            .iter()
            .chain(&surface.frame.y)
            .all(|c| c.abs() <= 100.0 * REACH)
}

impl Brep {
    /// Checks that `draft` is closed, and makes a solid of it.
    pub fn new(draft: RawSolid) -> Result<Self, Flaw> {
        Self::touching(draft, &[])
    }

    /// The same, for a solid that touches itself at these points within its faces.
    pub(crate) fn touching(mut draft: RawSolid, touches: &[Point]) -> Result<Self, Flaw> {
        if let Some(face) = draft.faces.iter().find(|face| !is_sound(&face.surface)) {
            return Err(Flaw::new(
                face.id,
                "the face's surface has a size that is zero, negative or too large",
            ));
        }
        let marks = orient::orient(&mut draft);
        let mut brep = weld::weld(draft)?;
        brep.heal()?;
        brep.drop_idle_corners();
        brep.face_towards(&marks);
        brep.measure()?;
        brep.find_apexes(touches);
        Ok(brep)
    }

    fn require_near(id: u32, gap: f64) -> Result<f64, Flaw> {
        let problem =
            || format!("the edge or one of its ends is {gap:.3e} mm from a face that it bounds");
        if gap <= WIDEST_GAP {
            Ok(gap)
        } else {
            Err(Flaw::new(id, problem()))
        }
    }

    /// The surfaces of its faces.
    pub fn surfaces(&self) -> impl Iterator<Item = &Surface> {
        self.faces.iter().map(|face| &face.surface)
    }

    /// Its boundary when it is placed in `frame`, in a model with this `tolerance`.
    pub(crate) fn boundary(
        &self,
        frame: &Frame,
        label: fn(u32) -> Label,
        tolerance: f64,
    ) -> Boundary {
        let mut boundary =
            Boundary::with_capacity(self.corners.len(), self.rims.len(), self.faces.len());
        for corner in &self.corners {
            boundary.add_vertex(frame.place(corner));
        }
        for rim in &self.rims {
            boundary.add_edge(rim.span.placed(frame), rim.corners);
        }
        for (index, face) in self.faces.iter().enumerate() {
            let rims = face
                .edges
                .iter()
                .map(|&(rim, forward)| (rim as u32, forward));
            boundary.add_face(
                face.surface.placed(frame),
                face.reversed,
                rims,
                label(face.id),
            );
            let apexes = self.apexes[self.apexes.partition_point(|apex| apex.0 < index)..].iter();
            apexes
                .take_while(|apex| apex.0 == index)
                .for_each(|apex| boundary.add_apex(apex.1));
        }
        // A short edge keeps its ends apart, as far as the gap allows.
        let shortest = self
            .rims
            .iter()
            .filter_map(|rim| self.chord(rim))
            .fold(f64::INFINITY, f64::min);
        let roomy = tolerance * (GAP_COVER * self.gap / tolerance).log2().ceil().exp2();
        let roomy = if self.has_splines() {
            GAP_COVER * self.gap
        } else {
            roomy
        };
        boundary.import_level = ToleranceLevel::import_level_for(
            roomy.min(0.4 * shortest).max(LEAST_COVER * self.gap),
            tolerance,
        );
        boundary.finish(Interior::Shell, tolerance)
    }

    fn has_splines(&self) -> bool {
        self.surfaces().any(|surface| surface.spline().is_some())
    }

    /// How many edges are worth a thread.
    fn grain(&self) -> usize {
        if self.has_splines() { 4 } else { 200 }
    }

    fn bounds_of(&self, face: &RawFace) -> Bounds {
        Bounds::of(
            face.edges
                .iter()
                .map(|edge| self.rims[edge.0].span.bounds()),
        )
    }
}
