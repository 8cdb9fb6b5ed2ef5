//! The graph as JSON, and the product that its nodes state.

use std::path::Path;

use locule_product::{Error, Product, Request, Result};
use locule_reasoning::parse_target;
use serde::{Deserialize, Serialize};

use crate::{Graph, LinkKind, Node};

const FORMAT: &str = "locule-graph";
const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Head {
    format: String,
    version: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: String,
    version: u64,
    nodes: Vec<Node>,
    #[serde(default)]
    links: Vec<StoredLink>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredLink {
    from: String,
    kind: LinkKind,
    to: String,
}

impl Node {
    /// Its statements. Nothing in a name or a formula can start another.
    fn text(&self) -> Result<String, String> {
        let (name, view) = (
            &self.name,
            if self.view.is_empty() {
                "design"
            } else {
                &self.view
            },
        );
        let is_path = |text: &str| !text.contains(['\n', '\r', '#']) && parse_target(text).is_ok();
        let word = |text: &str| {
            (is_path(text) && !text.contains('.'))
                .then_some(())
                .ok_or(format!("{text:?} is not a name"))
        };
        let mut text = match &self.statement {
            _ if self.derived => String::new(),
            Some(statement) => word(view).map(|()| format!("view {view}\n{statement}\n"))?,
            None if self.kind == "view" => word(name).map(|()| format!("view {name}\n"))?,
            None => [view, &self.kind, name]
                .into_iter()
                .try_for_each(word)
                .map(|()| format!("view {view}\n{} {name}\n", self.kind))?,
        };
        for (field, formula) in &self.fields {
            word(name)?;
            if format!("{field}{formula}").contains(['\n', '\r'])
                || parse_target(&format!("{name}.{field}")).is_err()
            {
                return Err(format!(
                    "the field {field:?} is not a name with a formula on one line"
                ));
            }
            text += &format!("let {name}.{field} = {formula}\n");
        }
        Ok(text)
    }
}

impl Graph {
    /// It as JSON.
    pub fn to_json(&self) -> String {
        let name = |place: usize| self.nodes[place].name.clone();
        let links = self.links().iter().map(|link| StoredLink {
            from: name(link.from),
            kind: link.kind,
            to: name(link.to),
        });
        let stored = Stored {
            format: FORMAT.into(),
            version: VERSION,
            nodes: self.nodes.clone(),
            links: links.collect(),
        };
        serde_json::to_string_pretty(&stored).expect("its keys are all text")
    }

    /// Reads JSON in UTF-8, UTF-16 or UTF-32. It builds no geometry, and can be traced at once.
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self> {
        let text = locule_exchange::decode_text(json.as_ref())?;
        let wrong = |error: serde_json::Error| {
            Error::Request(format!("it is not a product graph: {error}"))
        };
        match serde_json::from_str(&text).map_err(wrong)? {
            Head { format, .. } if format != FORMAT => {
                return Err(Error::Request(format!("its format is not {FORMAT:?}")));
            }
            Head {
                version: 1..=VERSION,
                ..
            } => {}
            Head { version, .. } => {
                return Err(Error::Request(format!(
                    "it is version {version}, and this program reads version {VERSION}"
                )));
            }
        }
        let (Stored { nodes, links, .. }, mut graph) =
            (serde_json::from_str(&text).map_err(wrong)?, Self::default());
        for (index, node) in nodes.into_iter().enumerate() {
            let taken = Error::Request(format!(
                "nodes[{index}]: there is a {:?} already",
                node.name
            ));
            graph.insert(node).then_some(()).ok_or(taken)?;
        }
        for (index, StoredLink { from, kind, to }) in links.iter().enumerate() {
            graph
                .place(from)
                .and(graph.place(to))
                .map_err(|error| Error::Request(format!("links[{index}]: {error}")))?;
            graph.link(from, *kind, to);
        }
        Ok(graph)
    }

    /// The product that its nodes state. Links, values and states are not read, as they follow from the fields. The
    /// names of files start at `folder`.
    pub fn to_product(&self, folder: impl AsRef<Path>) -> Result<Product> {
        let (mut text, mut owners) = (String::new(), Vec::new());
        let at = |node: &Node, problem: String| {
            Error::Request(format!("node {:?}: {problem}", node.name))
        };
        for node in &self.nodes {
            let own = node.text().map_err(|problem| at(node, problem))?;
            owners.extend(own.lines().map(|_| node));
            text += &own;
        }
        let mut product = Product::new();
        match Request::Add(text)
            .with_files(folder.as_ref())
            .and_then(|requests| product.apply(requests))
        {
            Err(Error::Text { line, problem }) if let Some(node) = owners.get(line - 1) => {
                Err(at(node, problem))
            }
            Err(Error::Refused(mut conflict)) => {
                conflict
                    .violations
                    .iter_mut()
                    .for_each(|violation| violation.line = None);
                Err(Error::Refused(conflict))
            }
            outcome => outcome.map(|_| product),
        }
    }
}
