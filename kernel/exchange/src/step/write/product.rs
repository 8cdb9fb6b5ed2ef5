//! Writes products, and the assembly that holds them.

use locule_geometry::Frame;

use super::{Id, Real, Writer, list};
use crate::step::strings::encode;

/// A product that has been written.
#[derive(Clone, Copy)]
pub(super) struct Product {
    definition: Id,
    shape: Id,
    /// The placement at the origin of its shape.
    origin: Id,
}

impl Writer {
    /// The units of a shape, and its `tolerance` in millimetres.
    pub(super) fn context(&mut self, tolerance: f64) -> Id {
        let length = add!(
            self,
            "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))"
        );
        let angle = add!(
            self,
            "(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))"
        );
        let solid = add!(
            self,
            "(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())"
        );
        let doubt = add!(
            self,
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),{length},'distance_accuracy_value','')",
            Real(tolerance)
        );
        add!(
            self,
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({doubt}))\n  \
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid})) REPRESENTATION_CONTEXT('',''))"
        )
    }

    /// The contexts of products and of their definitions, which are written on first use.
    fn disciplines(&mut self) -> [Id; 2] {
        if let Some(known) = self.disciplines {
            return known;
        }
        let application = add!(
            self,
            "APPLICATION_CONTEXT('core data for automotive mechanical design processes')"
        );
        add!(
            self,
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        );
        let discipline = add!(self, "PRODUCT_CONTEXT('',{application},'mechanical')");
        let stage = add!(
            self,
            "PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"
        );
        *self.disciplines.insert([discipline, stage])
    }

    /// A product whose shape has these `items`, the first of which is a placement at the origin.
    pub(super) fn product(&mut self, name: &str, items: &[Id], context: Id) -> Product {
        let name = encode(name);
        let kind = if items.len() > 1 {
            "ADVANCED_BREP_SHAPE_REPRESENTATION"
        } else {
            "SHAPE_REPRESENTATION"
        };
        let shape = add!(self, "{kind}({name},{},{context})", list(items));
        let [discipline, stage] = self.disciplines();
        let product = add!(self, "PRODUCT({name},{name},'',({discipline}))");
        add!(
            self,
            "PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"
        );
        let version = add!(self, "PRODUCT_DEFINITION_FORMATION('','',{product})");
        let definition = add!(self, "PRODUCT_DEFINITION('design','',{version},{stage})");
        let subject = add!(self, "PRODUCT_DEFINITION_SHAPE('','',{definition})");
        add!(self, "SHAPE_DEFINITION_REPRESENTATION({subject},{shape})");
        Product {
            definition,
            shape,
            origin: items[0],
        }
    }

    /// A product that holds each of the named `parts` once, where it is.
    pub(super) fn assembly(&mut self, name: &str, parts: &[(&str, Product)], tolerance: f64) {
        let (origin, context) = (self.frame(&Frame::WORLD), self.context(tolerance));
        let whole = self.product(name, &[origin], context);
        for (number, (name, part)) in (1..).zip(parts) {
            let occurrence = add!(
                self,
                "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{number}',{},'',{},{},$)",
                encode(name),
                whole.definition,
                part.definition
            );
            let subject = add!(self, "PRODUCT_DEFINITION_SHAPE('','',{occurrence})");
            let motion = add!(
                self,
                "ITEM_DEFINED_TRANSFORMATION('','',{},{origin})",
                part.origin
            );
            let relation = add!(
                self,
                "(REPRESENTATION_RELATIONSHIP('','',{},{})\n  \
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion}) SHAPE_REPRESENTATION_RELATIONSHIP())",
                part.shape,
                whole.shape
            );
            add!(
                self,
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{subject})"
            );
        }
    }
}
