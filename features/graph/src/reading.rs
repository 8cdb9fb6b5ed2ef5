//! Reads the graph off a product, its shared cells and its plans.

use std::collections::BTreeSet;

use locule_assembly::Assembly;
use locule_planning::Plan;
use locule_product::{Entry, Error, Product, Result, UnifiedFeature, Value};

use crate::LinkKind::{self, Consistency, Contact, Containment, Dependency, Fit, Predecessor};
use crate::{Graph, Node};

/// The fields that are links of their own kind, and whether those leave the thing that has the field.
const LINKS: [(&str, LinkKind, bool); 8] = [
    ("serves", Predecessor, false),
    ("refines", Predecessor, false),
    ("function", Predecessor, false),
    ("requirement", Predecessor, false),
    ("realised_by", Predecessor, true),
    ("outputs", Dependency, true),
    ("all_of", Containment, true),
    ("one_of", Containment, true),
];

fn thing(feature: UnifiedFeature) -> Node {
    let fields = feature
        .fields()
        .into_iter()
        .filter(|field| field.formula.is_some());
    Node {
        kind: feature.kind().into(),
        values: fields
            .map(|field| (field.name, field.value.to_string()))
            .collect(),
        cells: feature
            .cells()
            .iter()
            .filter(|cell| cell.dim() >= 2)
            .map(|cell| cell.id())
            .collect(),
        geometric: !feature.bodies().is_empty(),
        ..Node::default()
    }
}

impl Graph {
    /// The graph of a product. Fits and contacts are measured on its cells.
    pub fn of(product: &Product) -> Result<Self> {
        let (mut graph, entries) = (Self::default(), product.statements());
        graph.insert(Node {
            name: "design".into(),
            kind: "view".into(),
            derived: true,
            ..Node::default()
        });
        let (fields, others): (Vec<&Entry>, Vec<&Entry>) = entries.iter().partition(|entry| {
            entry.kind == "field"
                && product
                    .feature(entry.name.split('.').next().unwrap_or_default())
                    .is_ok()
        });
        for entry in others
            .iter()
            .filter(|entry| entry.rule.is_none() || ["feature", "parameter"].contains(&entry.kind))
        {
            let statement = entry.rule.is_none().then(|| entry.text.clone());
            let node = match entry.kind {
                "feature" => thing(product.feature(&entry.name)?),
                kind => Node {
                    kind: kind.into(),
                    statement,
                    ..Node::default()
                },
            };
            let name = if entry.kind == "choice" {
                format!("choose {}", entry.name)
            } else {
                entry.name.clone()
            };
            let node = Node {
                name,
                view: entry.view.clone(),
                derived: entry.rule.is_some(),
                ..node
            };
            // A user and a rule may both define one parameter.
            match graph.place(&node.name) {
                Ok(place) if !node.derived => graph.nodes[place] = node,
                _ => _ = graph.insert(node),
            }
        }
        for entry in &others {
            entry
                .mentions
                .iter()
                .for_each(|name| graph.link(name, Dependency, &entry.name));
            if entry.kind == "feature" {
                graph.link(&entry.view, Containment, &entry.name);
                graph.read_links(product.feature(&entry.name)?);
            }
        }
        for (entry, (owner, field)) in fields
            .iter()
            .filter_map(|entry| Some((entry, entry.name.split_once('.')?)))
        {
            if field != "between" && LINKS.iter().all(|link| link.0 != field) {
                entry
                    .mentions
                    .iter()
                    .for_each(|name| graph.link(name, Dependency, owner));
            }
            if let (None, Some(formula)) = (
                &entry.rule,
                entry.text.strip_prefix(&format!("let {} = ", entry.name)),
            ) {
                let place = graph.place(owner)?;
                graph.nodes[place]
                    .fields
                    .insert(field.into(), formula.into());
            }
        }
        graph.read_assembly(product)?;
        graph.read_states(product);
        Ok(graph)
    }

    fn read_links(&mut self, feature: UnifiedFeature) {
        let (name, fields) = (feature.name(), feature.fields());
        let value = |name: &str| {
            fields
                .iter()
                .find(|field| field.name == name)
                .map_or(&Value::None, |field| &field.value)
        };
        for (field, kind, leaves) in LINKS {
            for other in value(field).things() {
                if leaves {
                    self.link(name, kind, other)
                } else {
                    self.link(other, kind, name)
                }
            }
        }
        if let ("link", [first, second]) = (feature.kind(), &value("between").things()[..]) {
            let kinds = [("fit", Fit), ("contact", Contact)];
            let kind = kinds
                .into_iter()
                .find(|kind| value("kind").text() == Ok(kind.0));
            self.link(first, kind.map_or(Consistency, |kind| kind.1), second);
        }
    }

    fn read_assembly(&mut self, product: &Product) -> Result<()> {
        for view in product.views() {
            let is_geometric = |view: locule_product::View| {
                view.features().iter().any(|one| !one.bodies().is_empty())
            };
            let place = self.place(view.name())?;
            self.nodes[place].geometric = view.family().into_iter().any(is_geometric);
        }
        // A joint that is unbound or broken has no pose, and then there is nothing to measure but the bare parts.
        let bare = || {
            Assembly::new(
                product
                    .views()
                    .into_iter()
                    .map(|view| (view.name(), view.material())),
            )
        };
        let assembly = Assembly::of_product(product).unwrap_or_else(|_| bare());
        for joint in assembly.joints() {
            let parts = joint.parts.map(|part| &assembly.parts()[part]);
            for (kind, cells) in [
                (Fit, &joint.fitted[..]),
                (Contact, &[&joint.contact[..], &joint.overlap].concat()),
            ] {
                let owners = cells
                    .iter()
                    .filter_map(|id| product.model().cell(*id).ok())
                    .flat_map(|cell| cell.owners());
                let owners: BTreeSet<&str> = owners
                    .filter_map(|owner| owner.name().split('/').next())
                    .collect();
                let [first, second] = parts.map(|part| {
                    let own = owners
                        .iter()
                        .filter(|name| self.node(name).is_ok_and(|node| node.view == *part));
                    own.copied().collect::<Vec<&str>>()
                });
                if !cells.is_empty() {
                    self.link(parts[0], kind, parts[1]);
                }
                first
                    .iter()
                    .for_each(|one| second.iter().for_each(|other| self.link(one, kind, other)));
            }
        }
        for joint in product.declared_joints().unwrap_or_default() {
            self.link(&joint.parts[0], Fit, &joint.parts[1]);
        }
        for fact in product
            .facts("connects")
            .iter()
            .filter(|fact| fact.len() == 4)
        {
            self.link(&fact[2].to_string(), Consistency, &fact[3].to_string());
        }
        Ok(())
    }

    /// Adds the operations of a plan for `part`, as `PART operation 1` and so on. Each depends on the features whose
    /// faces it machines.
    pub fn add_plan(&mut self, part: &str, plan: &Plan) -> Result<()> {
        self.place(part)?;
        for operation in plan.operations() {
            let name = format!("{part} operation {}", operation.number);
            let values = [("method".into(), Value::from(&*operation.method).to_string())].into();
            let node = Node {
                name: name.clone(),
                kind: "operation".into(),
                view: part.into(),
                derived: true,
                values,
                ..Node::default()
            };
            if !self.insert(node) {
                return Err(Error::Request(format!(
                    "the graph has a plan for `{part}` already"
                )));
            }
            self.link(part, Containment, &name);
            for feature in operation
                .faces
                .iter()
                .filter_map(|face| face.face.split(['.', '/']).next())
            {
                self.link(feature, Dependency, &name);
            }
        }
        Ok(())
    }
}
