//! The functions that products add to formulas.

use locule_reasoning::{Fault, Gap, Value};

use crate::engine::Engine;
use crate::geometry::is_measure;

/// Those that are not measures of cells, each with how many arguments it takes.
const FUNCTIONS: [(&str, usize); 11] = [
    ("carried", 1),
    ("fit", 2),
    ("joined", 1),
    ("keys", 1),
    ("limits", 1),
    ("lookup", 3),
    ("motion", 2),
    ("ratio", 3),
    ("statistical", 1),
    ("view_of", 1),
    ("worst_case", 1),
];

pub(crate) fn is_function(name: &str) -> bool {
    is_measure(name) || FUNCTIONS.iter().any(|known| known.0 == name)
}

impl Engine<'_> {
    pub(crate) fn function(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Fault> {
        match (name, arguments) {
            ("carried", [joint]) => Ok(self
                .carried(joint.thing()?)?
                .map_or(Value::None, Value::Thing)),
            ("fit", [a, b]) => self.fit([a, b]).map(Value::from),
            ("joined", [joint]) => Ok(self
                .joined(joint.thing()?)?
                .iter()
                .all(Gap::is_closed)
                .into()),
            ("keys", [file]) => Ok(self.catalogue(file.text()?)?.keys()),
            ("limits", [face]) => self.limits(face)?.range(),
            ("lookup", [file, key, column]) => {
                self.catalogue(file.text()?)?.lookup(key, column.text()?)
            }
            ("motion", [joint, way]) => self.motion(joint.thing()?, way.text()?),
            ("ratio", [input, output, held]) => self.ratio([input.thing()?, output.thing()?], held),
            ("statistical" | "worst_case", [faces]) => {
                self.stack(faces.items(), name == "statistical")?.range()
            }
            ("view_of", [thing]) => self.part_of(thing.thing()?).map(Value::Thing),
            _ => match FUNCTIONS.iter().find(|known| known.0 == name) {
                Some((_, count)) => Err(Fault::new(format!(
                    "`{name}` takes {count} arguments, not {}",
                    arguments.len()
                ))),
                None => self.measure(name, arguments),
            },
        }
    }

    /// How far a function that is true or false is from being true.
    pub(crate) fn shortfall(&mut self, name: &str, arguments: &[Value]) -> Result<Vec<Gap>, Fault> {
        match (name, arguments) {
            ("joined", [joint]) => self.joined(joint.thing()?),
            _ if is_measure(name) => self.test(name, arguments),
            _ => Ok(vec![Gap::of(self.function(name, arguments)?.flag()?)]),
        }
    }
}
