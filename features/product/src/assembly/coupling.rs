//! The kinds of joint, and the motions that each allows.

use locule_geometry::{Frame, Point, Vector};
use locule_reasoning::{Dimension, Fault, Name, Value};

use crate::Parameter;
use crate::design::Builtin;
use crate::feature::turn;

/// The ways to move: along the axes of the joint's base, and then about them, each after the one before.
pub(super) const WAYS: [&str; 6] = ["slide_x", "slide_y", "slide", "turn_x", "turn_y", "turn"];
pub(super) const SLIDE: usize = 2;
pub(super) const TURN: usize = 5;

const KINDS: [(&str, &[usize]); 8] = [
    ("rigid", &[]),
    ("revolute", &[TURN]),
    ("prismatic", &[SLIDE]),
    ("cylindrical", &[SLIDE, TURN]),
    ("spherical", &[3, 4, TURN]),
    ("planar", &[0, 1, TURN]),
    ("helical", &[TURN]),
    ("gear", &[]),
];

pub(super) fn dimension(way: usize) -> Dimension {
    if way <= SLIDE {
        Dimension::LENGTH
    } else {
        Dimension::ANGLE
    }
}

pub(super) const JOINT: Builtin = Builtin {
    name: "joint",
    parameters: || {
        let amounts = (0..6).map(|way| Parameter::number(WAYS[way], dimension(way)).optional());
        let limits = (0..6).map(|way| Parameter {
            is_range: true,
            ..Parameter::number(&format!("limits.{}", WAYS[way]), dimension(way)).optional()
        });
        let first = [
            Parameter::new("kind").or("rigid"),
            Parameter::new("on"),
            Parameter::new("to"),
        ];
        let last = [
            Parameter::length("pitch").optional(),
            Parameter::new("teeth").optional(),
            Parameter::new("internal").or(false),
        ];
        first
            .into_iter()
            .chain(amounts)
            .chain(limits)
            .chain(last)
            .collect()
    },
    build: |input| Coupling::read(|name| Ok(input.value(name).clone())).map(|_| Vec::new()),
};

/// What a joint's parameters say.
pub(super) struct Coupling {
    pub kind: &'static str,
    /// The anchors that it is `on`, and `to`.
    pub ends: [Name; 2],
    pub ways: &'static [usize],
    /// How far it has moved in each way, where that is given.
    pub amounts: [Option<f64>; 6],
    /// How far it slides in one whole turn.
    pub pitch: f64,
    /// Of each end. The second is negative if one gear lies within the other.
    pub teeth: Option<[f64; 2]>,
}

impl Coupling {
    pub fn read(mut field: impl FnMut(&str) -> Result<Value, Fault>) -> Result<Self, Fault> {
        let kind = field("kind")?;
        let found = KINDS.into_iter().find(|known| kind.text() == Ok(known.0));
        let (kind, ways) = found.ok_or_else(|| {
            kind.is_not(&format!("one of {:?}", KINDS.map(|known| known.0)))
                .within("`kind`")
        })?;
        let mut end = |name: &str| match field(name)? {
            Value::Thing(end) => Ok(end),
            other => Err(other
                .is_not("an anchor, a feature or an artifact")
                .within(format!("`{name}`"))),
        };
        let mut coupling = Self {
            kind,
            ends: [end("on")?, end("to")?],
            ways,
            amounts: [None; 6],
            pitch: 0.0,
            teeth: None,
        };
        for (way, name) in WAYS.into_iter().enumerate() {
            coupling.amounts[way] = field(name)?.quantity().ok().map(|amount| amount.value);
            if coupling.amounts[way].is_some() && !ways.contains(&way) {
                return Err(Fault::new(format!("a {kind} joint has no `{name}`")));
            }
        }
        let (pitch, teeth) = (field("pitch")?, field("teeth")?);
        if (pitch == Value::None) == (kind == "helical")
            || (teeth == Value::None) == (kind == "gear")
        {
            return Err(Fault::new(
                "a helical joint needs `pitch`, a gear needs `teeth`, and no other joint has them",
            ));
        }
        coupling.pitch = pitch.quantity().map_or(0.0, |pitch| pitch.value);
        if kind == "gear" {
            let internal = field("internal")?.flag()?;
            let counts: Vec<f64> = teeth
                .items()
                .iter()
                .map(|count| count.number(Dimension::NONE))
                .collect::<Result<_, _>>()?;
            coupling.teeth = match counts[..] {
                [a, b] if a.min(b) > 0.0 && !(internal && a == b) => {
                    Some([a, if internal { -b } else { b }])
                }
                _ => {
                    return Err(teeth
                        .is_not("two positive numbers, which differ if the gear is internal")
                        .within("`teeth`"));
                }
            };
        }
        Ok(coupling)
    }

    /// The amounts of all six ways. An allowed one that is not given is that of `found`, the end's frame in the base's.
    pub fn amounts_near(&self, found: &Frame) -> [f64; 6] {
        let Frame { origin, x, y, z } = found;
        let turns = [
            (-z.y).atan2(z.z),
            z.x.clamp(-1.0, 1.0).asin(),
            (-y.x).atan2(x.x),
        ]
        .map(f64::to_degrees);
        let turn = if self.pitch == 0.0 {
            turns[2]
        } else {
            360.0 * origin.z / self.pitch
        };
        let found = [origin.x, origin.y, origin.z, turns[0], turns[1], turn];
        let mut amounts = std::array::from_fn(|way| {
            self.amounts[way].unwrap_or(if self.ways.contains(&way) {
                found[way]
            } else {
                0.0
            })
        });
        amounts[SLIDE] += self.pitch * amounts[TURN] / 360.0;
        amounts
    }

    /// The frame of the end in that of the base, as near to `found` as the joint allows.
    pub fn frame_near(&self, found: &Frame) -> Frame {
        let [x, y, z, angles @ ..] = self.amounts_near(found);
        let turned = |frame: Frame, axis: usize| {
            let ([cos, sin], mut axes) =
                (turn(angles[axis]), [Vector::x(), Vector::y(), Vector::z()]);
            let (u, v) = (axes[(axis + 1) % 3], axes[(axis + 2) % 3]);
            (axes[(axis + 1) % 3], axes[(axis + 2) % 3]) = (u * cos + v * sin, v * cos - u * sin);
            Frame {
                origin: Point::origin(),
                x: axes[0],
                y: axes[1],
                z: axes[2],
            }
            .placed(&frame)
        };
        (0..3).fold(Frame::WORLD.at(Point::new(x, y, z)), turned)
    }
}
