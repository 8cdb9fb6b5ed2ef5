//! Writes solids as AP214, in millimetres: a named solid for each skin, in one product or several.

macro_rules! add {
    ($writer:expr, $($format:tt)*) => {
        $writer.add(format_args!($($format)*))
    };
}

mod paint;
mod product;
mod stamp;

use std::f64::consts::PI;
use std::fmt::{Arguments, Display, Formatter, Write};

use locule_cells::CellId;
use locule_cells::raw::{Colour, Skin, SkinEdge, SkinFace};
use locule_geometry::spline::{Chain, Spline, unweighted};
use locule_geometry::{Curve, Form, Frame, Point, Span, Surface, Vector};
use rustc_hash::FxHashMap;

pub(crate) use self::stamp::{UNDATED, time_stamp};
use super::strings::encode;
use crate::spline::multiplicities;

#[derive(Clone, Copy)]
struct Id(usize);

impl Display for Id {
    fn fmt(&self, f: &mut Formatter) -> std::fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// A number with all its digits, and the point that STEP asks for.
struct Real(f64);

impl Display for Real {
    fn fmt(&self, f: &mut Formatter) -> std::fmt::Result {
        let text = format!("{:?}", self.0 + 0.0);
        match text.split_once('e') {
            Some((digits, power)) => write!(
                f,
                "{digits}{}E{power}",
                if digits.contains('.') { "" } else { "." }
            ),
            None => f.write_str(&text),
        }
    }
}

/// A list, in lines short enough for any reader.
fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::from("(");
    for (index, item) in items.into_iter().enumerate() {
        let _ = write!(
            text,
            "{}{item}",
            if index == 0 {
                ""
            } else if index % 8 == 0 {
                ",\n  "
            } else {
                ","
            }
        );
    }
    text + ")"
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

#[derive(Default)]
struct Writer {
    text: String,
    count: usize,
    faces: Vec<(u32, CellId)>,
    /// The style of each colour, by its key.
    assignments: FxHashMap<[u64; 4], Id>,
    /// The styled items that are in no presentation yet.
    styled: Vec<Id>,
    disciplines: Option<[Id; 2]>,
}

impl Writer {
    fn add(&mut self, entity: Arguments) -> Id {
        self.count += 1;
        let _ = writeln!(self.text, "#{}={entity};", self.count);
        Id(self.count)
    }

    fn point(&mut self, point: Point) -> Id {
        add!(
            self,
            "CARTESIAN_POINT('',{})",
            list(point.iter().copied().map(Real))
        )
    }

    fn vertex(&mut self, point: Point) -> Id {
        let point = self.point(point);
        add!(self, "VERTEX_POINT('',{point})")
    }

    fn direction(&mut self, vector: Vector) -> Id {
        add!(
            self,
            "DIRECTION('',{})",
            list(vector.iter().copied().map(Real))
        )
    }

    fn frame(&mut self, frame: &Frame) -> Id {
        let (origin, z, x) = (
            self.point(frame.origin),
            self.direction(frame.z),
            self.direction(frame.x),
        );
        add!(self, "AXIS2_PLACEMENT_3D('',{origin},{z},{x})")
    }

    fn curve(&mut self, span: &Span) -> Id {
        match &span.curve {
            Curve::Line { direction, .. } => {
                let (origin, direction) = (self.point(span.tip(true)), self.direction(*direction));
                let vector = add!(self, "VECTOR('',{direction},1.)");
                add!(self, "LINE('',{origin},{vector})")
            }
            Curve::Conic(conic) if conic.is_circle() => {
                let frame = self.frame(&Frame::new(
                    conic.centre,
                    conic.axis(),
                    span.tip(true) - conic.centre,
                ));
                add!(self, "CIRCLE('',{frame},{})", Real(conic.major))
            }
            Curve::Conic(conic) => {
                let frame = self.frame(&Frame::new(conic.centre, conic.axis(), conic.x));
                add!(
                    self,
                    "ELLIPSE('',{frame},{},{})",
                    Real(conic.major),
                    Real(conic.minor)
                )
            }
            _ => {
                let Chain {
                    degree,
                    breaks,
                    controls,
                    ..
                } = Chain::of(span);
                let controls = list(
                    controls
                        .iter()
                        .map(|control| self.point(unweighted(control))),
                );
                let times = list(multiplicities(degree, breaks.len()));
                let (knots, closed) = (list(breaks.into_iter().map(Real)), flag(span.is_closed()));
                add!(
                    self,
                    "B_SPLINE_CURVE_WITH_KNOTS('',{degree},{controls},.UNSPECIFIED.,{closed},.F.,\n  {times},\n  {knots},.UNSPECIFIED.)"
                )
            }
        }
    }

    fn spline(&mut self, spline: &Spline) -> Id {
        let points =
            list(spline.controls().map(|row| {
                list(row.iter().map(|control| self.point(unweighted(control)))) + "\n  "
            }));
        let weights = list(
            spline
                .controls()
                .map(|row| list(row.iter().map(|control| Real(control.w))) + "\n  "),
        );
        let [u, v] = spline.axes();
        let [u_times, v_times] =
            [u, v].map(|axis| list(multiplicities(axis.degree, axis.breaks.len())));
        let [u_knots, v_knots] = [u, v].map(|axis| list(axis.breaks.iter().copied().map(Real)));
        let shape = format!(
            "{},{},{points},.UNSPECIFIED.,{},{},.F.",
            u.degree,
            v.degree,
            flag(u.closed),
            flag(v.closed)
        );
        let knots = format!("{u_times},{v_times},\n  {u_knots},{v_knots},.UNSPECIFIED.");
        if spline.controls().flatten().all(|control| control.w == 1.0) {
            return add!(self, "B_SPLINE_SURFACE_WITH_KNOTS('',{shape},\n  {knots})");
        }
        add!(
            self,
            "(BOUNDED_SURFACE() B_SPLINE_SURFACE({shape})\n  B_SPLINE_SURFACE_WITH_KNOTS({knots})\n  \
         GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE({weights}) REPRESENTATION_ITEM('') SURFACE())"
        )
    }

    /// One sheet of a torus that crosses its axis, as the arc between its apexes turned about that.
    fn revolution(&mut self, torus: &Surface) -> Id {
        let (frame, [low, high]) = (torus.frame, torus.latitudes());
        let (equator, opposite) = (torus.point(0.0, 0.0), torus.point(0.0, PI));
        // The circle starts opposite the arc, so that the arc's parameters do not pass zero.
        let centre = nalgebra::center(&equator, &opposite);
        let place = self.frame(&Frame::new(centre, -frame.y, -frame.x));
        let circle = add!(
            self,
            "CIRCLE('',{place},{})",
            Real((equator - centre).norm())
        );
        let [from, to] = [low, high].map(|latitude| {
            let point = self.point(torus.point(0.0, latitude));
            format!("({point},PARAMETER_VALUE({}))", Real(PI + latitude))
        });
        let arc = add!(
            self,
            "TRIMMED_CURVE('',{circle},{from},{to},.T.,.PARAMETER.)"
        );
        let (origin, z) = (self.point(frame.origin), self.direction(frame.z));
        let axis = add!(self, "AXIS1_PLACEMENT('',{origin},{z})");
        add!(self, "SURFACE_OF_REVOLUTION('',{arc},{axis})")
    }

    fn surface(&mut self, form: Form, frame: &Frame) -> Id {
        let frame = self.frame(frame);
        match form {
            Form::Cylinder { radius } => {
                add!(self, "CYLINDRICAL_SURFACE('',{frame},{})", Real(radius))
            }
            Form::Sphere { radius } => add!(self, "SPHERICAL_SURFACE('',{frame},{})", Real(radius)),
            Form::Cone { radius, sin, cos } => {
                add!(
                    self,
                    "CONICAL_SURFACE('',{frame},{},{})",
                    Real(radius.max(0.0)),
                    Real(sin.atan2(cos))
                )
            }
            Form::Torus { major, minor } if major >= minor => {
                add!(
                    self,
                    "TOROIDAL_SURFACE('',{frame},{},{})",
                    Real(major),
                    Real(minor)
                )
            }
            Form::Torus { major, minor } => {
                add!(
                    self,
                    "DEGENERATE_TOROIDAL_SURFACE('',{frame},{},{},.T.)",
                    Real(major),
                    Real(minor)
                )
            }
            _ => add!(self, "PLANE('',{frame})"),
        }
    }

    /// A void's shell is written looking outwards, as if it were a solid, and so is `turned`.
    fn face(&mut self, skin: &Skin, face: &SkinFace, name: &str, edges: &[Id], turned: bool) -> Id {
        let frame = crate::seams::frame(skin, face);
        let outer = crate::seams::outer_loop(skin, face);
        let mut bounds = Vec::new();
        for (index, ring) in face.loops.iter().enumerate() {
            let runs = list(ring.iter().map(|&(edge, forward)| {
                add!(
                    self,
                    "ORIENTED_EDGE('',*,*,{},{})",
                    edges[edge],
                    flag(forward)
                )
            }));
            let ring = add!(self, "EDGE_LOOP('',{runs})");
            let kind = if outer == Some(index) {
                "FACE_OUTER_BOUND"
            } else {
                "FACE_BOUND"
            };
            bounds.push(add!(self, "{kind}('',{ring},{})", flag(!turned)));
        }
        let surface = face.surface.in_frame(frame);
        let pole = (bounds.is_empty() && face.apexes.is_empty())
            .then(|| surface.point(0.0, surface.latitudes()[0]));
        let inner_poles = crate::seams::inner_poles(skin, face);
        for point in face.apexes.iter().copied().chain(pole).chain(inner_poles) {
            let vertex = self.vertex(point);
            let ring = add!(self, "VERTEX_LOOP('',{vertex})");
            bounds.push(add!(self, "FACE_BOUND('',{ring},.T.)"));
        }
        let surface = match crate::seams::spline(skin, face) {
            Some(spline) => self.spline(&spline),
            None if crate::seams::is_turned(skin, face) => self.revolution(&surface),
            None => self.surface(surface.form, &frame),
        };
        self.faces.push((self.count as u32 + 1, face.cell));
        add!(
            self,
            "ADVANCED_FACE({},{},{surface},{})",
            encode(name),
            list(bounds),
            flag(face.reversed == turned)
        )
    }

    fn solid(&mut self, solid: &Solid, face_name: &dyn Fn(&SkinFace) -> String) -> Id {
        let Solid { name, skin, colour } = solid;
        let vertices: Vec<Id> = skin
            .vertices
            .iter()
            .map(|point| self.vertex(*point))
            .collect();
        let edge = |SkinEdge {
                        span,
                        ends: [from, to],
                    }: &SkinEdge| {
            let curve = self.curve(span);
            add!(
                self,
                "EDGE_CURVE('',{},{},{curve},.T.)",
                vertices[*from],
                vertices[*to]
            )
        };
        let edges: Vec<Id> = skin.edges.iter().map(edge).collect();
        let (mut shells, mut colours) = (Vec::new(), Vec::new());
        for (index, shell) in skin.shells.iter().enumerate() {
            let mut faces = Vec::new();
            for face in shell {
                let written = self.face(skin, face, &face_name(face), &edges, index > 0);
                faces.push(written);
                colours.push((written, face.colour));
            }
            let shell = add!(self, "CLOSED_SHELL('',{})", list(faces));
            shells.push(if index > 0 {
                add!(self, "ORIENTED_CLOSED_SHELL('',*,{shell},.F.)")
            } else {
                shell
            });
        }
        let written = match shells.len() {
            1 => add!(self, "MANIFOLD_SOLID_BREP({},{})", encode(name), shells[0]),
            _ => add!(
                self,
                "BREP_WITH_VOIDS({},{},{})",
                encode(name),
                shells[0],
                list(&shells[1..])
            ),
        };
        self.paint(written, *colour, &colours);
        written
    }
}

/// A solid to write.
pub(crate) struct Solid {
    pub name: String,
    pub skin: Skin,
    /// The colour of its material. The skin has those of its faces.
    pub colour: Option<Colour>,
}

/// A product to write.
pub(crate) struct Part {
    pub name: String,
    pub solids: Vec<Solid>,
}

/// A file with this `title` and time `stamp`. Several `parts` are put in an assembly of that name.
/// With it come the entity id and the largest cell of each face.
pub(crate) fn write(
    title: &str,
    stamp: &str,
    parts: &[Part],
    face_name: &dyn Fn(&SkinFace) -> String,
) -> (String, Vec<(u32, CellId)>) {
    let (mut writer, mut products, mut widest) = (Writer::default(), Vec::new(), 0.0_f64);
    for part in parts {
        let (mut items, mut tolerance) = (vec![writer.frame(&Frame::WORLD)], 0.0_f64);
        for solid in &part.solids {
            items.push(writer.solid(solid, face_name));
            tolerance = tolerance.max(solid.skin.tolerance);
        }
        let context = writer.context(tolerance);
        products.push((
            part.name.as_str(),
            writer.product(&part.name, &items, context),
        ));
        writer.present(context);
        widest = widest.max(tolerance);
    }
    if products.len() > 1 {
        writer.assembly(title, &products, widest);
    }
    let name = encode(title);
    let text = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME({name},'{stamp}',(''),(''),'Locule','Locule','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        writer.text
    );
    (text, writer.faces)
}
