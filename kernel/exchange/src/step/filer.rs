//! Gives paths to the nodes of an assembly, and files their solids and their omissions.

use std::collections::HashMap;
use std::path::Path;

use super::assembly::{Node, Omission, Placed, product_name};
use super::entity::Entity;
use super::sewing::SewnBody;
use super::sources::Source;
use super::style::Styles;
use super::{Bodies, Component, Contents, Skipped, StepFile, key};

/// The most characters of a name that go into a path or a report.
const LONGEST_NAME: usize = 200;

pub(super) struct Filer<'a> {
    pub file: &'a mut StepFile,
    /// The file's name as it was given.
    pub given: Option<&'a Path>,
    pub sources: &'a [Source],
    pub bodies: Bodies,
    /// By path: the number of its latest repeat.
    pub repeats: HashMap<String, usize>,
    /// For each of the sources.
    pub styles: Vec<Styles<'a>>,
}

fn shortened(name: &str) -> String {
    name.chars().take(LONGEST_NAME).collect()
}

/// The name of a product, a representation or an item.
fn name_of(entity: Entity) -> Option<String> {
    if entity.kind().starts_with("PRODUCT_DEFINITION") {
        return product_name(entity).ok();
    }
    let [name] = entity.own("REPRESENTATION_ITEM", 0).ok()?;
    name.name()
}

impl Filer<'_> {
    /// Takes a path that nothing else has.
    fn path(&mut self, prefix: &str, name: &str) -> String {
        let plain = format!("{prefix}{}", shortened(name));
        let mut path = plain.clone();
        let count = self.repeats.entry(plain.clone()).or_insert(1);
        while self.file.contents.contains_key(&path) {
            *count += 1;
            path = format!("{plain} ({count})");
        }
        self.file.contents.insert(path.clone(), Contents::default());
        path
    }

    fn counts(&self) -> (usize, usize) {
        (self.file.solids.len(), self.file.skipped.len())
    }

    /// Gives to `path` all that was filed since the [`counts`](Self::counts) were these.
    fn close(&mut self, path: &str, (solids, skipped): (usize, usize)) {
        let contents = Contents {
            solids: solids..self.file.solids.len(),
            skipped: skipped..self.file.skipped.len(),
        };
        self.file.contents.insert(path.to_owned(), contents);
    }

    fn skip(&mut self, path: &str, omission: Omission) {
        self.file.has_faults |= omission.is_fault;
        let skipped = self.record(path, omission);
        self.file.skipped.push(skipped);
    }

    fn record(&self, path: &str, omission: Omission) -> Skipped {
        let entity = omission.entity;
        let file = if entity.table.source + 1 == self.sources.len() {
            self.given.map(Path::to_owned)
        } else {
            Some(self.sources[entity.table.source].name.clone().into())
        };
        Skipped {
            file,
            path: path.to_owned(),
            name: name_of(entity).as_deref().map(shortened),
            entity: entity.number(),
            kind: entity.title(),
            reason: omission.reason,
        }
    }

    /// Files a solid of the component at `owner`, and returns its path unless it was refused. Even
    /// then it takes a path, so that the others have the same ones once the file is mended.
    fn solid(&mut self, owner: &str, product: &str, placed: &Placed) -> Option<String> {
        let (body, before) = (self.bodies[&key(placed)].clone(), self.counts());
        let name = match &body {
            Ok(body) => body.name.clone(),
            Err(_) => name_of(placed.solid),
        };
        let name = name.unwrap_or_else(|| format!("#{}", placed.solid.number()));
        let path = self.path(&format!("{owner}/"), &name);
        let is_read = body.is_ok();
        match body {
            Ok(body) => {
                let styles = &mut self.styles[placed.solid.table.source];
                let brep = styles.dressed(&body.brep, placed, product, body.name.as_deref());
                self.file.solids.push((brep, placed.placement.frame()));
                self.file.sources.push(placed.solid.table.source);
            }
            Err(reason) => {
                let omission = Omission {
                    entity: placed.solid,
                    reason,
                    is_fault: true,
                };
                self.skip(owner, omission);
            }
        }
        self.close(&path, before);
        is_read.then_some(path)
    }

    /// Files a solid or a sheet that was sewn for the component at `owner`, and returns its path.
    fn sewn(&mut self, owner: &str, product: &str, body: &SewnBody) -> String {
        let (item, before) = (body.item.solid, self.counts());
        let name = name_of(item).unwrap_or_else(|| format!("#{}", item.number()));
        let path = self.path(&format!("{owner}/"), &name);
        if body.brep.is_sheet() {
            let reason =
                format!("a feature of solids has no sheets; this one is the part {path:?}");
            let omission = Omission {
                entity: item,
                reason,
                is_fault: false,
            };
            let note = self.record(owner, omission);
            self.file.sheet_notes.insert(self.file.solids.len(), note);
        }
        let styles = &mut self.styles[item.table.source];
        let brep = styles.dressed(&body.brep, &body.item, product, name_of(item).as_deref());
        self.file.solids.push((brep, body.frame));
        self.file.sources.push(item.table.source);
        self.close(&path, before);
        path
    }

    /// Lists the styles that could not be read. The bodies are whole without them.
    pub fn skip_unread_styles(&mut self) {
        for styles in std::mem::take(&mut self.styles) {
            for (entity, error) in styles.faults {
                let omission = Omission {
                    entity,
                    reason: format!("its colour is left out: {error}"),
                    is_fault: false,
                };
                self.skip("", omission);
            }
        }
    }

    pub fn component(&mut self, node: Node, prefix: &str, is_sole_root: bool) -> Component {
        let (path, before) = (self.path(prefix, &node.name), self.counts());
        let mut solids = Vec::new();
        for placed in &node.solids {
            solids.extend(self.solid(&path, &node.name, placed));
        }
        let mut sheets = Vec::new();
        for body in &node.sewn {
            let paths = if body.brep.is_sheet() {
                &mut sheets
            } else {
                &mut solids
            };
            paths.push(self.sewn(&path, &node.name, body));
        }
        for omission in node.omissions {
            self.skip(&path, omission);
        }
        let prefix = if is_sole_root {
            String::new()
        } else {
            format!("{path}/")
        };
        let mut children = Vec::new();
        for child in node.children {
            children.push(self.component(child, &prefix, false));
        }
        self.close(&path, before);
        Component {
            name: node.name,
            path,
            frame: node.placement.frame(),
            scale: node.placement.scale,
            is_mirrored: node.placement.is_mirrored(),
            solids,
            sheets,
            children,
        }
    }
}
