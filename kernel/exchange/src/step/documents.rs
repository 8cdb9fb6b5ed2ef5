//! Finds the other files in which products say that their shapes are.
//!
//! A *document* stands for a file. It is tied to a product by a reference, by the product's own
//! list of documents, or by a property whose representation is the product's empty shape.

use std::collections::BTreeMap;

use super::assembly::Node;
use super::entity::{Entity, Value};
use super::structure::Links;
use super::syntax::Table;
use crate::Result;

#[derive(Default)]
pub(super) struct Documents<'a> {
    /// By product definition or representation.
    links: Links<'a>,
    /// By document: the names that are assigned to it.
    locations: BTreeMap<u32, Vec<String>>,
}

impl<'a> Documents<'a> {
    pub fn of(table: &'a Table) -> Result<Self> {
        let mut documents = Self::default();
        let has_files = table.iter().any(|entity| {
            entity.text.starts_with(b"DOCUMENT_FILE(")
                || entity
                    .text
                    .starts_with(b"PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS(")
        });
        if has_files {
            for entity in table.iter() {
                documents.note(entity)?;
            }
        }
        Ok(documents)
    }

    pub fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    fn link(&mut self, owner: Option<u32>, document: Value<'a>, kinds: &[&str]) {
        if let (Some(owner), Ok(document)) = (owner, document.entity())
            && kinds.contains(&document.kind())
        {
            self.links.entry(owner).or_default().push(document);
        }
    }

    fn note(&mut self, entity: Entity<'a>) -> Result<()> {
        match entity.kind() {
            "APPLIED_DOCUMENT_REFERENCE" | "CC_DESIGN_SPECIFICATION_REFERENCE" => {
                let [document, _, owners] = entity.arguments()?;
                for owner in owners.list()? {
                    self.link(owner.id(), document, &["DOCUMENT_FILE"]);
                }
            }
            "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => {
                // A managed document is itself a product of this type, but is no part.
                let [_, _, _, context, documents] = entity.arguments()?;
                let context = context.entity().and_then(Entity::arguments::<1>);
                if !context.is_ok_and(|[name]| name.text().contains("document definition")) {
                    for document in documents.list().into_iter().flatten() {
                        self.link(Some(entity.id), document, &["DOCUMENT_FILE", "DOCUMENT"]);
                    }
                }
            }
            "PROPERTY_DEFINITION_REPRESENTATION" => {
                let [property, shape] = entity.arguments()?;
                if let Ok([_, _, subject]) = property.entity().and_then(Entity::arguments) {
                    self.link(shape.id(), subject, &["DOCUMENT_FILE"]);
                }
            }
            "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT" => self.note_location(entity)?,
            _ => {}
        }
        Ok(())
    }

    /// An assignment has a file's name, and its source has the folder, or else the name alone.
    fn note_location(&mut self, assignment: Entity<'a>) -> Result<()> {
        let [name, _, source, documents] = assignment.arguments()?;
        let source = source.entity().and_then(Entity::arguments).ok();
        let source = source.and_then(|[id]| id.untyped().name());
        let names = match (source, name.name()) {
            (Some(folder), Some(name)) => vec![format!("{folder}/{name}"), name],
            (source, name) => Vec::from_iter(name.or(source)),
        };
        for document in documents.list()?.filter_map(Value::id) {
            assignment.charge(names.iter().map(String::len).sum())?;
            self.locations
                .entry(document)
                .or_default()
                .extend(names.clone());
        }
        Ok(())
    }

    /// The documents of the product of `node`.
    pub fn of_node(&self, node: &Node) -> Vec<Entity<'a>> {
        let mut documents: Vec<Entity> = Vec::new();
        for owner in &node.definitions {
            documents.extend(self.links.get(&owner.id).into_iter().flatten());
        }
        documents.sort_by_key(|document| document.id);
        documents.dedup_by_key(|document| document.id);
        documents
    }

    /// What the file of a document may be called, the likeliest first. There is at least one name.
    pub fn names(&self, document: Entity) -> Result<Vec<String>> {
        let mut names = self
            .locations
            .get(&document.id)
            .cloned()
            .unwrap_or_default();
        let [id, name] = document.arguments()?;
        names.extend(id.name());
        names.extend(name.name());
        if names.is_empty() {
            names.push(format!("#{}", document.number()));
        }
        document.charge(names.iter().map(String::len).sum())?;
        Ok(names)
    }
}
