//! Writes colours, as styled items. Each colour's style is written once.

use locule_cells::raw::Colour;

use super::{Id, Real, Writer, list};

impl Writer {
    fn assignment(&mut self, colour: Colour) -> Id {
        if let Some(known) = self.assignments.get(&colour.key()) {
            return *known;
        }
        let [red, green, blue, opacity] = colour.0;
        let rgb = add!(
            self,
            "COLOUR_RGB('',{},{},{})",
            Real(red),
            Real(green),
            Real(blue)
        );
        let fill = add!(self, "FILL_AREA_STYLE_COLOUR('',{rgb})");
        let area = add!(self, "FILL_AREA_STYLE('',({fill}))");
        let mut elements = vec![add!(self, "SURFACE_STYLE_FILL_AREA({area})")];
        if opacity < 1.0 {
            let clear = add!(self, "SURFACE_STYLE_TRANSPARENT({})", Real(1.0 - opacity));
            elements.push(add!(
                self,
                "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{rgb},({clear}))"
            ));
        }
        let side = add!(self, "SURFACE_SIDE_STYLE('',{})", list(elements));
        let usage = add!(self, "SURFACE_STYLE_USAGE(.BOTH.,{side})");
        let assignment = add!(self, "PRESENTATION_STYLE_ASSIGNMENT(({usage}))");
        self.assignments.insert(colour.key(), assignment);
        assignment
    }

    /// Colours a solid, and those of its `faces` that differ from it.
    pub(super) fn paint(
        &mut self,
        solid: Id,
        colour: Option<Colour>,
        faces: &[(Id, Option<Colour>)],
    ) {
        // A face cannot override its solid's colour with none.
        let colour = colour.filter(|_| faces.iter().all(|face| face.1.is_some()));
        let mut base = None;
        if let Some(colour) = colour {
            let style = self.assignment(colour);
            base = Some(add!(self, "STYLED_ITEM('',({style}),{solid})"));
            self.styled.extend(base);
        }
        for &(face, own) in faces {
            let Some(own) = own.filter(|own| Some(*own) != colour) else {
                continue;
            };
            let style = self.assignment(own);
            let styled = match base {
                Some(base) => add!(self, "OVER_RIDING_STYLED_ITEM('',({style}),{face},{base})"),
                None => add!(self, "STYLED_ITEM('',({style}),{face})"),
            };
            self.styled.push(styled);
        }
    }

    /// Lists the styled items since the last call, whose geometry is in `context`.
    pub(super) fn present(&mut self, context: Id) {
        if !self.styled.is_empty() {
            let items = list(std::mem::take(&mut self.styled));
            add!(
                self,
                "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{items},{context})"
            );
        }
    }
}
