//! Changes to recognised features.

use locule_cells::Change;

use super::Recognition;
use crate::{Error, Result};

impl Recognition {
    /// Takes an instance out, so that the material is as if it had never been made.
    pub fn remove(&mut self, name: &str) -> Result<Change> {
        let change = self.model.remove(self.instance(name)?.feature)?;
        self.instances.retain(|instance| instance.name != name);
        Ok(change)
    }

    /// Sets one parameter of an instance. Other instances stay where they are, also those that blend its edges.
    pub fn resize(&mut self, name: &str, parameter: &str, value: f64) -> Result<Change> {
        let instance = self.instance(name)?;
        let refused = |problem: String| Error::invalid(format!("{name}: {parameter}"), problem);
        let motions = &instance.readings[0].motions;
        let (Some(tool), Some((&key, motion))) = (&instance.tool, motions.get_key_value(parameter))
        else {
            let known: Vec<&str> = motions
                .keys()
                .copied()
                .filter(|_| instance.tool.is_some())
                .collect();
            let known = if known.is_empty() {
                "none of its parameters".into()
            } else {
                format!("only {}", known.join(", "))
            };
            return Err(refused(format!("{known} can be changed")));
        };
        let tool = motion
            .apply(tool, value - instance.parameters[key])
            .filter(|_| value > 0.0 && value.is_finite());
        let tool = tool.ok_or_else(|| refused(format!("{value} leaves no shape")))?;
        let nature = self.model.feature(instance.feature)?.definition().nature;
        let change = self.model.replace(tool.feature(name, nature))?;
        for instance in self
            .instances
            .iter_mut()
            .filter(|instance| instance.name == name)
        {
            instance.parameters.insert(key, value);
            (instance.frame, instance.tool) = (Some(tool.frame()), Some(tool.clone()));
        }
        Ok(change)
    }
}
