//! Joins the assemblies of several files into one.
//!
//! Each file is walked once, in its own coordinates. A product whose shape is in another file then
//! gets a copy of that file's tree, moved to where the product is.

use super::StepOptions;
use super::assembly::{self, DEEPEST, MOST_ITEMS, Node, too_large};
use super::entity::Entity;
use super::placement::Placement;
use super::sources::{Link, Source};
use crate::Result;

struct Joiner<'a> {
    /// By source: its products with their references filled in, or why it was refused.
    trees: Vec<Result<Vec<Node<'a>>, String>>,
    /// How many nodes and items all of the trees have.
    count: usize,
}

/// The roots of a file that stand for a product called `name`.
fn chosen<'n, 'a>(roots: &'n [Node<'a>], name: &str) -> Vec<&'n Node<'a>> {
    let has_content = |node: &Node| !node.solids.is_empty() || !node.omissions.is_empty();
    let mut chosen: Vec<&Node> = roots.iter().filter(|root| root.any(has_content)).collect();
    // A library has many products, of which each reference means one.
    if chosen.iter().any(|root| root.name == name) {
        chosen.retain(|root| root.name == name);
    }
    chosen
}

/// Adds the items in `node` itself to `count`, and checks the limits. They are blamed on `product`.
fn count_node(node: &Node, depth: usize, count: &mut usize, product: Entity) -> Result<()> {
    *count += 1 + node.solids.len() + node.omissions.len();
    if depth >= DEEPEST || *count > MOST_ITEMS {
        return Err(too_large(product));
    }
    Ok(())
}

/// Moves `node` and all that is in it by `outer`.
fn move_node(
    node: &mut Node,
    outer: &Placement,
    depth: usize,
    count: &mut usize,
    product: Entity,
) -> Result<()> {
    count_node(node, depth, count, product)?;
    node.placement = node.placement.placed(outer);
    for solid in &mut node.solids {
        solid.placement = solid.placement.placed(outer).checked(product)?;
    }
    for child in &mut node.children {
        move_node(child, outer, depth + 1, count, product)?;
    }
    Ok(())
}

impl<'a> Joiner<'a> {
    /// Fills in the references of `node`, which is in `source`, and of all that is in it.
    fn fill(&mut self, source: &Source, node: &mut Node<'a>, depth: usize) -> Result<()> {
        for child in &mut node.children {
            self.fill(source, child, depth + 1)?;
        }
        let Some(&product) = node.definitions.first() else {
            return Ok(());
        };
        count_node(node, depth, &mut self.count, product)?;
        for link in source.links.get(&product.id).into_iter().flatten() {
            self.count += 1;
            match link {
                Link::Absent(reason) => node.omit(product, reason, false),
                Link::Refused(reason) => node.omit(product, reason, true),
                Link::Loaded(index) => self.graft(*index, node, product, depth)?,
            }
        }
        Ok(())
    }

    /// Puts the content of the source `index` into `node`, which is an occurrence of `product`.
    fn graft(
        &mut self,
        index: usize,
        node: &mut Node<'a>,
        product: Entity<'a>,
        depth: usize,
    ) -> Result<()> {
        let roots = match &self.trees[index] {
            Ok(roots) => chosen(roots, &node.name),
            Err(reason) => {
                node.omit(product, reason, true);
                return Ok(());
            }
        };
        if roots.is_empty() {
            node.omit(product, "the file that it refers to has no shape", false);
        }
        // A file's only product is the one that refers to it, and adds no level.
        let is_same_product = roots.len() == 1;
        for root in roots {
            let (mut copy, depth) = (root.clone(), depth + usize::from(!is_same_product));
            move_node(&mut copy, &node.placement, depth, &mut self.count, product)?;
            if is_same_product {
                node.solids.append(&mut copy.solids);
                node.omissions.append(&mut copy.omissions);
                node.children.append(&mut copy.children);
            } else {
                node.children.push(copy);
            }
        }
        Ok(())
    }

    fn tree(&mut self, source: &'a Source, options: &StepOptions) -> Result<Vec<Node<'a>>> {
        let mut roots = assembly::roots(&source.table, options)?;
        for root in &mut roots {
            self.fill(source, root, 0)?;
        }
        Ok(roots)
    }
}

/// The products that are in no other, in the `main` file, which refers to the `others`.
pub(super) fn roots<'a>(
    main: &'a Source,
    others: &'a [Source],
    options: &StepOptions,
) -> Result<Vec<Node<'a>>> {
    let mut joiner = Joiner {
        trees: Vec::new(),
        count: 0,
    };
    for source in others {
        let tree = joiner.tree(source, options);
        let tree = match tree.map_err(|error| error.in_referenced_file(&source.name)) {
            Ok(roots) => Ok(roots),
            Err(error) if options.tolerates(&error) && joiner.count <= MOST_ITEMS => {
                Err(error.to_string())
            }
            Err(error) => return Err(error),
        };
        joiner.trees.push(tree);
    }
    joiner.tree(main, options)
}
