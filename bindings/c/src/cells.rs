//! Cells, their owners, and the interactions of features.

use std::ffi::c_char;

use locule::{Cell, CellId, Form, Geometry, Model, Reference, Relation};

use crate::lists::{LoculeCells, LoculeNames, lend, lend_text, reclaim, reclaim_text};
use crate::model::LoculeModel;
use crate::status::{LoculeStatus, Result, give, invalid, many, one, text};

/// Which cells to select. One that is all zeros selects every cell.
#[repr(C)]
pub struct LoculeFilter {
    /// Bit n takes the cells of dimension n, so 8 takes the solids. With 0, all dimensions are taken.
    pub dims: u32,
    /// Whether to take only material.
    pub material: bool,
    /// The names of features that all have to own a cell.
    pub owned_by: *const *const c_char,
    /// How many those are.
    pub owned_by_count: usize,
    /// The names of features that must not own it.
    pub not_owned_by: *const *const c_char,
    /// How many those are.
    pub not_owned_by_count: usize,
}

/// What a cell lies on.
#[repr(C)]
pub enum LoculeGeometry {
    /// It is a vertex.
    Point = 0,
    /// It is an edge.
    Curve = 1,
    /// It is a solid.
    Space = 2,
    /// A plane.
    Plane = 3,
    /// A cylinder.
    Cylinder = 4,
    /// A cone.
    Cone = 5,
    /// A sphere.
    Sphere = 6,
    /// A torus.
    Torus = 7,
    /// A spline.
    Spline = 8,
}

/// One cell.
#[repr(C)]
pub struct LoculeCell {
    /// From 0 for a vertex to 3 for a solid.
    pub dim: u32,
    /// Whether it is, bounds or lies in material.
    pub material: bool,
    /// What it lies on.
    pub geometry: LoculeGeometry,
    /// Its length, area or volume.
    pub measure: f64,
    /// A point inside it.
    pub point: [f64; 3],
    /// The lowest corner of the box around it.
    pub min: [f64; 3],
    /// The highest.
    pub max: [f64; 3],
}

/// How two features meet, with n the lower of their dimensions.
#[repr(C)]
pub enum LoculeRelation {
    /// They share a cell of dimension n.
    Overlap = 0,
    /// They share one of dimension n - 1.
    Adjacent = 1,
    /// They share only lower ones.
    Touch = 2,
}

/// Two features that own a cell together.
#[repr(C)]
pub struct LoculeInteraction {
    /// The name of one.
    pub first: *const c_char,
    /// That of the other.
    pub second: *const c_char,
    /// How they meet.
    pub relation: LoculeRelation,
    /// The highest dimension that they share.
    pub dim: u32,
    /// The total measure in that dimension.
    pub measure: f64,
}

/// Some interactions.
#[repr(C)]
pub struct LoculeInteractions {
    /// The interactions.
    pub items: *const LoculeInteraction,
    /// How many there are.
    pub count: usize,
}

unsafe fn names<'a>(
    names: *const *const c_char,
    count: usize,
    field: &str,
) -> Result<Vec<&'a str>> {
    unsafe {
        many(names, count, field)?
            .iter()
            .map(|name| text(*name, field))
            .collect()
    }
}

unsafe fn ask<T: Send, U: From<T>>(
    model: *const LoculeModel,
    id: u64,
    out: *mut U,
    question: impl FnOnce(Cell) -> T + Send,
) -> LoculeStatus {
    unsafe {
        give(out, || {
            one(model, "model")?
                .read(|model| Ok(question(model.cell(CellId::from_bits(id))?)))
                .map(U::from)
        })
    }
}

fn ids(cells: Vec<Cell>) -> Vec<CellId> {
    cells.into_iter().map(Cell::id).collect()
}

fn describe(cell: Cell) -> LoculeCell {
    let geometry = match cell.geometry() {
        Geometry::Point(_) => LoculeGeometry::Point,
        Geometry::Curve(_) => LoculeGeometry::Curve,
        Geometry::Space => LoculeGeometry::Space,
        Geometry::Surface(surface) => match surface.form {
            Form::Plane => LoculeGeometry::Plane,
            Form::Cylinder { .. } => LoculeGeometry::Cylinder,
            Form::Cone { .. } => LoculeGeometry::Cone,
            Form::Sphere { .. } => LoculeGeometry::Sphere,
            Form::Torus { .. } => LoculeGeometry::Torus,
            _ => LoculeGeometry::Spline,
        },
    };
    let bounds = cell.bounds();
    let [point, min, max] = [cell.point(), bounds.min, bounds.max].map(Into::into);
    LoculeCell {
        dim: cell.dim().into(),
        material: cell.is_material(),
        geometry,
        measure: cell.measure(),
        point,
        min,
        max,
    }
}

/// The cells that pass a filter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_select(
    model: *const LoculeModel,
    filter: *const LoculeFilter,
    out: *mut LoculeCells,
) -> LoculeStatus {
    let work = || unsafe {
        let &LoculeFilter {
            dims,
            material,
            owned_by,
            owned_by_count,
            not_owned_by,
            not_owned_by_count,
        } = one(filter, "filter")?;
        let lists = [
            names(owned_by, owned_by_count, "owned_by")?,
            names(not_owned_by, not_owned_by_count, "not_owned_by")?,
        ];
        (dims < 16)
            .then_some(())
            .ok_or_else(|| invalid("dims has a bit beyond the fourth"))?;
        one(model, "model")?.read(|model| {
            let [with, without] = lists.map(|names| {
                names
                    .into_iter()
                    .map(|name| Ok(model.feature(name)?.id()))
                    .collect::<Result<Vec<_>>>()
            });
            let (with, without) = (with?, without?);
            let cells = if with.is_empty() {
                model.cells()
            } else {
                model.intersection(with)
            };
            let passes = |cell: Cell| {
                (dims == 0 || dims >> cell.dim() & 1 == 1)
                    && (!material || cell.is_material())
                    && !without.iter().any(|id| cell.is_owned_by(*id))
            };
            Ok(cells.filter(passes).ids())
        })
    };
    unsafe { give(out, || work().map(Into::into)) }
}

/// The cells of one face of a feature, such as "top" or "wall". Unlike an id, such a name lasts through every edit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_face(
    model: *const LoculeModel,
    feature: *const c_char,
    face: *const c_char,
    out: *mut LoculeCells,
) -> LoculeStatus {
    let work = || unsafe {
        let reference = Reference::face(text(feature, "feature")?, text(face, "face")?);
        one(model, "model")?.read(|model| Ok(model.resolve(&reference)?.ids()))
    };
    unsafe { give(out, || work().map(Into::into)) }
}

/// The one cell that holds a point, or no cell if the point is in no feature.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_cell_at(
    model: *const LoculeModel,
    x: f64,
    y: f64,
    z: f64,
    out: *mut LoculeCells,
) -> LoculeStatus {
    unsafe {
        give(out, || {
            one(model, "model")?
                .read(|model| Ok(ids(Vec::from_iter(model.cell_at([x, y, z])))))
                .map(Into::into)
        })
    }
}

/// The total measure of those among some cells that have dimension `dim`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_cells_measure(
    model: *const LoculeModel,
    ids: *const u64,
    count: usize,
    dim: u32,
    out: *mut f64,
) -> LoculeStatus {
    let total = |cells: locule::Selection| {
        Ok(cells
            .iter()
            .filter(|cell| u32::from(cell.dim()) == dim)
            .fold(0.0, |sum, cell| sum + cell.measure()))
    };
    unsafe {
        give(out, || {
            one(model, "model")?.with_cells(many(ids, count, "ids")?, total)
        })
    }
}

/// What a cell is. There is nothing to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_cell_describe(
    model: *const LoculeModel,
    id: u64,
    out: *mut LoculeCell,
) -> LoculeStatus {
    unsafe { ask(model, id, out, describe) }
}

/// The features that own a cell, in order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_cell_owners(
    model: *const LoculeModel,
    id: u64,
    out: *mut LoculeNames,
) -> LoculeStatus {
    unsafe {
        ask(model, id, out, |cell| {
            cell.owners()
                .iter()
                .map(|owner| owner.name().to_owned())
                .collect::<Vec<_>>()
        })
    }
}

/// The cells that bound a cell.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_cell_boundary(
    model: *const LoculeModel,
    id: u64,
    out: *mut LoculeCells,
) -> LoculeStatus {
    unsafe { ask(model, id, out, |cell| ids(cell.boundary())) }
}

/// The cells that a cell bounds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_cell_coboundary(
    model: *const LoculeModel,
    id: u64,
    out: *mut LoculeCells,
) -> LoculeStatus {
    unsafe { ask(model, id, out, |cell| ids(cell.coboundary())) }
}

/// Each pair of features that own a cell together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_model_interactions(
    model: *const LoculeModel,
    out: *mut LoculeInteractions,
) -> LoculeStatus {
    let found = |model: &Model| {
        let pair = |pair: locule::Interaction| {
            let [first, second] = pair
                .features()
                .map(|id| model.feature(id).map(|member| member.name().to_owned()));
            Ok((
                [first?, second?],
                pair.relation(),
                pair.dim().unwrap_or(0),
                pair.measure(),
            ))
        };
        model
            .interactions()
            .into_iter()
            .map(pair)
            .collect::<Result<Vec<_>>>()
    };
    let item = |(names, relation, dim, measure): ([String; 2], _, u8, _)| {
        let relation = match relation {
            Relation::Overlap => LoculeRelation::Overlap,
            Relation::Adjacent => LoculeRelation::Adjacent,
            _ => LoculeRelation::Touch,
        };
        LoculeInteraction {
            first: lend_text(&names[0]),
            second: lend_text(&names[1]),
            relation,
            dim: dim.into(),
            measure,
        }
    };
    let list = |found: Vec<_>| LoculeInteractions {
        count: found.len(),
        items: lend(found.into_iter().map(item).collect()),
    };
    unsafe { give(out, || one(model, "model")?.read(found).map(list)) }
}

/// Frees a list of interactions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn locule_interactions_free(interactions: *mut LoculeInteractions) {
    if let Some(list) = unsafe { interactions.as_mut() } {
        let items = unsafe { reclaim(&mut list.items, std::mem::take(&mut list.count)) };
        items
            .iter()
            .flat_map(|item| [item.first, item.second])
            .for_each(|name| unsafe { reclaim_text(name) });
    }
}
