#![doc = include_str!("../../../docs/guide.md")]

#[cfg(doctest)]
#[doc = include_str!("../../../docs/files.md")]
mod files {}

pub use locule_cells::{
    Adjustment, Cell, CellId, Change, Check, Counts, Defect, Edit, Error, Feature, FeatureId, FeatureRef, Geometry,
    Imported, Interaction, MOST_FEATURES, Mass, Member, Model, Monitor, Nature, Owners, Path, Profile, Reference,
    Relation, Result, Selection, Shape, Source, Step, Void,
};
pub use locule_exchange::{
    Collider, Component, Error as FileError, Export, Fineness, Format, Hit, Mesh, Scene, StepFile, from_truck, to_truck,
};
pub use locule_geometry::{Bounds, Conic, Curve, Form, Frame, Matrix, Point, Series, Span, Surface, Vector};
