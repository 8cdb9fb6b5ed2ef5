//! Writes solids as AP214, in millimetres: one product, with a named solid for each skin.

use std::fmt::{Arguments, Display, Formatter, Write};

use locule_cells::CellId;
use locule_cells::raw::{Skin, SkinEdge, SkinFace};
use locule_geometry::spline::{Chain, Spline, unweighted};
use locule_geometry::{Curve, Form, Frame, Point, Span, Vector};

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
}

macro_rules! add {
    ($writer:expr, $($format:tt)*) => {
        $writer.add(format_args!($($format)*))
    };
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
                    "DEGENERATE_TOROIDAL_SURFACE('',{frame},{},{},{})",
                    Real(major.abs()),
                    Real(minor),
                    flag(major > 0.0)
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
        for point in face.apexes.iter().copied().chain(pole) {
            let vertex = self.vertex(point);
            let ring = add!(self, "VERTEX_LOOP('',{vertex})");
            bounds.push(add!(self, "FACE_BOUND('',{ring},.T.)"));
        }
        let surface = match crate::seams::spline(skin, face) {
            Some(spline) => self.spline(&spline),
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

    fn solid(&mut self, name: &str, skin: &Skin, face_name: &dyn Fn(&SkinFace) -> String) -> Id {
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
        let mut shells = Vec::new();
        for (index, shell) in skin.shells.iter().enumerate() {
            let faces = list(
                shell
                    .iter()
                    .map(|face| self.face(skin, face, &face_name(face), &edges, index > 0)),
            );
            let shell = add!(self, "CLOSED_SHELL('',{faces})");
            shells.push(if index > 0 {
                add!(self, "ORIENTED_CLOSED_SHELL('',*,{shell},.F.)")
            } else {
                shell
            });
        }
        match shells.len() {
            1 => add!(self, "MANIFOLD_SOLID_BREP({},{})", encode(name), shells[0]),
            _ => add!(
                self,
                "BREP_WITH_VOIDS({},{},{})",
                encode(name),
                shells[0],
                list(&shells[1..])
            ),
        }
    }

    fn context(&mut self, tolerance: f64) -> Id {
        let length = add!(
            self,
            "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))"
        );
        let angle = add!(
            self,
            "(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))"
        );
        let solid = add!(
            self,
            "(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())"
        );
        let doubt = add!(
            self,
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
            Real(tolerance)
        );
        add!(
            self,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({doubt}))\n  \
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid})) REPRESENTATION_CONTEXT('',''))"
        )
    }

    fn product(&mut self, name: &str, shape: Id) {
        let application = add!(
            self,
            "APPLICATION_CONTEXT('core data for automotive mechanical design processes')"
        );
        add!(
            self,
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        );
        let discipline = add!(self, "PRODUCT_CONTEXT('',{application},'mechanical')");
        let product = add!(self, "PRODUCT({name},{name},'',({discipline}))");
        add!(
            self,
            "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"
        );
        let version = add!(self, "PRODUCT_DEFINITION_FORMATION('','',{product})");
        let stage = add!(
            self,
            "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
        );
        let definition = add!(self, "PRODUCT_DEFINITION('design','',{version},{stage})");
        let subject = add!(self, "PRODUCT_DEFINITION_SHAPE('','',{definition})");
        add!(self, "SHAPE_DEFINITION_REPRESENTATION({subject},{shape})");
    }
}

/// The file of a product with this `name` and these named solids. It has no date, so that it is always the same.
/// With it come the entity id and the largest cell of each face.
pub(crate) fn write(
    name: &str,
    solids: &[(String, Skin)],
    face_name: &dyn Fn(&SkinFace) -> String,
) -> (String, Vec<(u32, CellId)>) {
    let (mut writer, name) = (Writer::default(), encode(name));
    let mut items = vec![writer.frame(&Frame::WORLD)];
    items.extend(
        solids
            .iter()
            .map(|(name, skin)| writer.solid(name, skin, face_name)),
    );
    let context = writer.context(
        solids
            .iter()
            .map(|solid| solid.1.tolerance)
            .fold(0.0, f64::max),
    );
    let shape = add!(
        writer,
        "ADVANCED_BREP_SHAPE_REPRESENTATION({name},{},{context})",
        list(items)
    );
    writer.product(&name, shape);
    let text = format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME({name},'',(''),(''),'Locule','Locule','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        writer.text
    );
    (text, writer.faces)
}
