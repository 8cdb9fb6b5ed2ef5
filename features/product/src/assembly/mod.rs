//! Artifacts, the anchors and joints that place them, and their live copies. `docs/assemblies.md` describes them.

mod coupling;
mod joints;
mod trains;

use locule_geometry::Frame;
use locule_reasoning::{Fault, Name, Value};

pub use self::trains::DeclaredJoint;
use crate::design::Builtin;
use crate::engine::{Claim, Engine};
use crate::feature::Form;
use crate::geometry::INTERACTIONS;
use crate::{Input, Parameter, Site};

pub(crate) const ARTIFACT: &str = "artifact";

/// The facts that say which view a thing is in.
pub(crate) const WITHIN: &str = "within";

fn placement() -> Vec<Parameter> {
    let others = [
        Parameter::new("flip").or(false),
        Parameter::new("like").optional(),
    ];
    Parameter::placement().into_iter().chain(others).collect()
}

/// Takes a site whose axes are right-handed, as a joint needs them.
fn stand(input: &mut Input) -> Result<Vec<crate::Body>, Fault> {
    let frame = input.site()?.frame;
    let frame = if input.read("flip", Value::flag)? {
        frame.flipped()
    } else {
        frame
    };
    input.site = Some(Site {
        frame,
        mirrored: false,
    });
    Ok(Vec::new())
}

pub(crate) const TYPES: [Builtin; 4] = [
    Builtin {
        name: ARTIFACT,
        parameters: || {
            let remarks = [
                "text", "level", "serves", "refines", "form", "material", "copy_of",
            ];
            let remarks = remarks.map(|name| Parameter::new(name).optional());
            let remarks = remarks
                .into_iter()
                .chain([Parameter::new("placeholder").or(false)]);
            remarks
                .map(|parameter| Parameter {
                    is_remark: true,
                    ..parameter
                })
                .chain(placement())
                .collect()
        },
        build: stand,
    },
    Builtin {
        name: "anchor",
        parameters: placement,
        build: stand,
    },
    Builtin {
        name: "instance",
        parameters: || vec![Parameter::new("of")],
        build: |_| Ok(Vec::new()),
    },
    coupling::JOINT,
];

impl Engine<'_> {
    /// Whether a thing's type can give it bodies.
    pub(crate) fn has_bodies(&self, thing: &Claim) -> bool {
        ![ARTIFACT, "anchor", "joint"]
            .iter()
            .any(|kind| thing.is(kind))
            && thing
                .kind()
                .is_some_and(|kind| self.types.0.contains_key(kind))
    }

    /// Whether an artifact says itself where it is.
    fn is_placed(&mut self, artifact: &Name) -> bool {
        let (claims, fields) = (self.claims(artifact), placement());
        claims
            .iter()
            .filter_map(Claim::field)
            .any(|field| fields.iter().any(|known| known.name == *field))
    }

    /// Completes the form of a thing that depends on more than its parameters name.
    pub(crate) fn assembled(
        &mut self,
        thing: &Claim,
        values: &[(Name, Value)],
        form: Form,
    ) -> Result<Form, Fault> {
        let value = |name: &str| {
            values
                .iter()
                .find(|entry| *entry.0 == *name)
                .map_or(&Value::None, |entry| &entry.1)
        };
        let at = |frame: Frame, form| Form {
            site: Some(Site {
                frame,
                mirrored: false,
            }),
            ..form
        };
        Ok(match thing.kind().map_or("", |kind| kind) {
            ARTIFACT | "anchor" if *value("like") != Value::None => {
                at(self.own(value("like").thing()?)?.frame(), form)
            }
            ARTIFACT => match self.placing(&thing.subject)? {
                Some(joint) => at(self.placement(&joint, &thing.subject)?, form),
                None => form,
            },
            "instance" => self.instance(thing, value("of").thing()?)?,
            _ => form,
        })
    }

    /// The bodies of an artifact's features, each named for its feature. They are judged where they came from.
    fn instance(&mut self, thing: &Claim, original: &Name) -> Result<Form, Fault> {
        if self.lineage(original)?.first() != Some(original) {
            return Err(Fault::new(format!(
                "`{original}` is not an artifact, and so has no copy"
            )));
        } else if self.lineage(&thing.view)?.contains(original) {
            return Err(Fault::new(format!("a copy of `{original}` lies within it")));
        }
        let mut form = Form {
            allowed: INTERACTIONS.map(|known| known.0.into()).into(),
            ..Form::default()
        };
        for member in self.members(original) {
            if self
                .state
                .thing(&member)
                .is_some_and(|member| self.has_bodies(member))
            {
                for body in &self.own(&member)?.bodies {
                    let mut body = body.clone().part(body.name_in(&member));
                    body.conditions.clear();
                    form.bodies.push(body);
                }
            }
        }
        Ok(form)
    }
}
