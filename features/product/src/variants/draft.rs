//! A long edit.

use std::path::Path;

use crate::{Outcome, Product, Request, Result};

/// An edit of many steps, on a copy of a product that may be invalid between them. To commit it, give it to
/// [`Product::apply`] or to a database, which takes all its steps as one change or none. To abort it, drop it.
#[derive(Clone, Debug)]
pub struct Draft {
    product: Product,
    requests: Vec<Request>,
}

impl Product {
    /// Starts a long edit.
    pub fn draft(&self) -> Draft {
        Draft {
            product: self.clone(),
            requests: Vec::new(),
        }
    }
}

impl Draft {
    /// The product with the steps so far. Its [`violations`](Product::violations) say what is left to mend.
    pub fn product(&self) -> &Product {
        &self.product
    }

    /// Takes one step. It is refused only if it cannot be read, or its geometry cannot be built.
    pub fn apply(&mut self, requests: impl IntoIterator<Item = Request>) -> Result<Outcome> {
        let requests: Vec<Request> = requests.into_iter().collect();
        self.product
            .force(requests.clone())
            .inspect(|_| self.requests.extend(requests))
    }

    /// A step like [`Product::add`].
    pub fn add(&mut self, text: &str) -> Result<Outcome> {
        self.apply(Request::Add(text.into()).with_files(Path::new(""))?)
    }

    /// A step like [`Product::set`].
    pub fn set(&mut self, path: &str, formula: impl std::fmt::Display) -> Result<Outcome> {
        self.apply(Request::set(path, formula).with_files(Path::new(""))?)
    }
}

impl IntoIterator for Draft {
    type Item = Request;
    type IntoIter = std::vec::IntoIter<Request>;

    fn into_iter(self) -> Self::IntoIter {
        self.requests.into_iter()
    }
}
