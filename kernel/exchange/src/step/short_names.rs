//! The short names that the standard allows in place of the names of entity types.

/// No short name has more letters.
const LONGEST: usize = 6;

/// The types that the reader looks at, by ascending short name.
#[rustfmt::skip]
const SHORT_NAMES: &[(&str, &str)] = &[
    ("A2PL2D", "AXIS2_PLACEMENT_2D"),
    ("A2PL3D", "AXIS2_PLACEMENT_3D"),
    ("ABSR", "ADVANCED_BREP_SHAPE_REPRESENTATION"),
    ("ADVFC", "ADVANCED_FACE"),
    ("AEIA", "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"),
    ("APDCRF", "APPLIED_DOCUMENT_REFERENCE"),
    ("AX1PLC", "AXIS1_PLACEMENT"),
    ("BLNRSL", "BOOLEAN_RESULT"),
    ("BNDCR", "BOUNDARY_CURVE"),
    ("BNDCRV", "BOUNDED_CURVE"),
    ("BNDSRF", "BOUNDED_SURFACE"),
    ("BNSRCR", "BOUNDED_SURFACE_CURVE"),
    ("BRWTVD", "BREP_WITH_VOIDS"),
    ("BSCWK", "B_SPLINE_CURVE_WITH_KNOTS"),
    ("BSPCR", "B_SPLINE_CURVE"),
    ("BSPSR", "B_SPLINE_SURFACE"),
    ("BSSWK", "B_SPLINE_SURFACE_WITH_KNOTS"),
    ("BZRCRV", "BEZIER_CURVE"),
    ("BZRSRF", "BEZIER_SURFACE"),
    ("CCOS", "COMPOSITE_CURVE_ON_SURFACE"),
    ("CDORSI", "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM"),
    ("CDSR", "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"),
    ("CLRRGB", "COLOUR_RGB"),
    ("CLSSHL", "CLOSED_SHELL"),
    ("CMCRSG", "COMPOSITE_CURVE_SEGMENT"),
    ("CMPCRV", "COMPOSITE_CURVE"),
    ("CNBSUN", "CONVERSION_BASED_UNIT"),
    ("CNCSRF", "CONICAL_SURFACE"),
    ("CNFCST", "CONNECTED_FACE_SET"),
    ("CRBNSR", "CURVE_BOUNDED_SURFACE"),
    ("CRTPNT", "CARTESIAN_POINT"),
    ("CRTROP", "CARTESIAN_TRANSFORMATION_OPERATOR"),
    ("CSGSLD", "CSG_SOLID"),
    ("CSSHRP", "CSG_SHAPE_REPRESENTATION"),
    ("CTO3", "CARTESIAN_TRANSFORMATION_OPERATOR_3D"),
    ("CYLSRF", "CYLINDRICAL_SURFACE"),
    ("DCMFL", "DOCUMENT_FILE"),
    ("DCMNT", "DOCUMENT"),
    ("DFNRPR", "DEFINITIONAL_REPRESENTATION"),
    ("DGNPCR", "DEGENERATE_PCURVE"),
    ("DGTRSR", "DEGENERATE_TOROIDAL_SURFACE"),
    ("DPDC", "DRAUGHTING_PRE_DEFINED_COLOUR"),
    ("DRCTN", "DIRECTION"),
    ("DSRPIT", "DESCRIPTIVE_REPRESENTATION_ITEM"),
    ("EBWM", "EDGE_BASED_WIREFRAME_MODEL"),
    ("EBWSR", "EDGE_BASED_WIREFRAME_SHAPE_REPRESENTATION"),
    ("EDGCRV", "EDGE_CURVE"),
    ("EDGLP", "EDGE_LOOP"),
    ("ELLPS", "ELLIPSE"),
    ("EXARSL", "EXTRUDED_AREA_SOLID"),
    ("EXFCSL", "EXTRUDED_FACE_SOLID"),
    ("EXTSRC", "EXTERNAL_SOURCE"),
    ("FASC", "FILL_AREA_STYLE_COLOUR"),
    ("FBSM", "FACE_BASED_SURFACE_MODEL"),
    ("FBSR", "FACETED_BREP_SHAPE_REPRESENTATION"),
    ("FCBND", "FACE_BOUND"),
    ("FCOTBN", "FACE_OUTER_BOUND"),
    ("FCSRF", "FACE_SURFACE"),
    ("FCTBR", "FACETED_BREP"),
    ("FLARST", "FILL_AREA_STYLE"),
    ("GBSSR", "GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION"),
    ("GBWSR", "GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION"),
    ("GC", "GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT"),
    ("GMCRST", "GEOMETRIC_CURVE_SET"),
    ("GMRPCN", "GEOMETRIC_REPRESENTATION_CONTEXT"),
    ("GMRPIT", "GEOMETRIC_REPRESENTATION_ITEM"),
    ("GMTST", "GEOMETRIC_SET"),
    ("GUAC", "GLOBAL_UNIT_ASSIGNED_CONTEXT"),
    ("HLSPSL", "HALF_SPACE_SOLID"),
    ("HYPRBL", "HYPERBOLA"),
    ("INTCRV", "INTERSECTION_CURVE"),
    ("ITDFTR", "ITEM_DEFINED_TRANSFORMATION"),
    ("LMWU", "LENGTH_MEASURE_WITH_UNIT"),
    ("LNGUNT", "LENGTH_UNIT"),
    ("MDGPR", "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"),
    ("MNSLBR", "MANIFOLD_SOLID_BREP"),
    ("MPPITM", "MAPPED_ITEM"),
    ("MSRPIT", "MEASURE_REPRESENTATION_ITEM"),
    ("MSSR", "MANIFOLD_SURFACE_SHAPE_REPRESENTATION"),
    ("MSWTUN", "MEASURE_WITH_UNIT"),
    ("NAUO", "NEXT_ASSEMBLY_USAGE_OCCURRENCE"),
    ("NMDUNT", "NAMED_UNIT"),
    ("NMSSR", "NON_MANIFOLD_SURFACE_SHAPE_REPRESENTATION"),
    ("OFCR3D", "OFFSET_CURVE_3D"),
    ("OFFSRF", "OFFSET_SURFACE"),
    ("OPNSHL", "OPEN_SHELL"),
    ("ORCLSH", "ORIENTED_CLOSED_SHELL"),
    ("ORNEDG", "ORIENTED_EDGE"),
    ("ORNFC", "ORIENTED_FACE"),
    ("ORNSRF", "ORIENTED_SURFACE"),
    ("OROPSH", "ORIENTED_OPEN_SHELL"),
    ("ORSI", "OVER_RIDING_STYLED_ITEM"),
    ("OTBNCR", "OUTER_BOUNDARY_CURVE"),
    ("PAMWU", "PLANE_ANGLE_MEASURE_WITH_UNIT"),
    ("PDFWSS", "PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE"),
    ("PDWAD", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"),
    ("PLANUN", "PLANE_ANGLE_UNIT"),
    ("PLYLN", "POLYLINE"),
    ("PLYLP", "POLY_LOOP"),
    ("PRBL", "PARABOLA"),
    ("PRDCT", "PRODUCT"),
    ("PRDDFN", "PRODUCT_DEFINITION"),
    ("PRDFCN", "PRODUCT_DEFINITION_CONTEXT"),
    ("PRDFFR", "PRODUCT_DEFINITION_FORMATION"),
    ("PRDFRP", "PROPERTY_DEFINITION_REPRESENTATION"),
    ("PRDFSH", "PRODUCT_DEFINITION_SHAPE"),
    ("PRPDFN", "PROPERTY_DEFINITION"),
    ("PRSTAS", "PRESENTATION_STYLE_ASSIGNMENT"),
    ("PSBC", "PRESENTATION_STYLE_BY_CONTEXT"),
    ("QSUNCR", "QUASI_UNIFORM_CURVE"),
    ("QSUNSR", "QUASI_UNIFORM_SURFACE"),
    ("RBSC", "RATIONAL_B_SPLINE_CURVE"),
    ("RBSS", "RATIONAL_B_SPLINE_SURFACE"),
    ("RCCS", "REPARAMETRISED_COMPOSITE_CURVE_SEGMENT"),
    ("RCTRSR", "RECTANGULAR_TRIMMED_SURFACE"),
    ("RPRCNT", "REPRESENTATION_CONTEXT"),
    ("RPRITM", "REPRESENTATION_ITEM"),
    ("RPRMP", "REPRESENTATION_MAP"),
    ("RPRRLT", "REPRESENTATION_RELATIONSHIP"),
    ("RPRSNT", "REPRESENTATION"),
    ("RRWT", "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"),
    ("RVARSL", "REVOLVED_AREA_SOLID"),
    ("RVFCSL", "REVOLVED_FACE_SOLID"),
    ("SBSM", "SHELL_BASED_SURFACE_MODEL"),
    ("SBWM", "SHELL_BASED_WIREFRAME_MODEL"),
    ("SHDFRP", "SHAPE_DEFINITION_REPRESENTATION"),
    ("SHPASP", "SHAPE_ASPECT"),
    ("SHPRPR", "SHAPE_REPRESENTATION"),
    ("SHRPRL", "SHAPE_REPRESENTATION_RELATIONSHIP"),
    ("SL", "SURFACE_OF_LINEAR_EXTRUSION"),
    ("SLDMDL", "SOLID_MODEL"),
    ("SLDRPL", "SOLID_REPLICA"),
    ("SMCRV", "SEAM_CURVE"),
    ("SOLE", "SURFACE_OF_LINEAR_EXTRUSION"),
    ("SPHSRF", "SPHERICAL_SURFACE"),
    ("SRFC", "SURFACE"),
    ("SRFCRV", "SURFACE_CURVE"),
    ("SROFRV", "SURFACE_OF_REVOLUTION"),
    ("SRSDST", "SURFACE_SIDE_STYLE"),
    ("SRSTUS", "SURFACE_STYLE_USAGE"),
    ("SSFA", "SURFACE_STYLE_FILL_AREA"),
    ("STYITM", "STYLED_ITEM"),
    ("SUNT", "SI_UNIT"),
    ("TRDSRF", "TOROIDAL_SURFACE"),
    ("TRMCRV", "TRIMMED_CURVE"),
    ("UMWU", "UNCERTAINTY_MEASURE_WITH_UNIT"),
    ("UNFCRV", "UNIFORM_CURVE"),
    ("UNFSRF", "UNIFORM_SURFACE"),
    ("VLRPIT", "VALUE_REPRESENTATION_ITEM"),
    ("VRTLP", "VERTEX_LOOP"),
    ("VRTPNT", "VERTEX_POINT"),
];

/// The full name of the type of `record`, which is `NAME(...)`, if it has a short one; and the rest.
fn full_name(record: &[u8]) -> Option<(&'static str, &[u8])> {
    let mut start = record.iter().take(LONGEST + 1);
    let (name, rest) = record.split_at(start.position(|byte| *byte == b'(')?);
    let index = SHORT_NAMES.binary_search_by_key(&name, |known| known.0.as_bytes());
    Some((SHORT_NAMES[index.ok()?].1, rest))
}

/// The text of an entity with its types named in full, unless they are so already.
pub(super) fn expanded(entity: &[u8]) -> Option<Vec<u8>> {
    let Some(inside) = entity.strip_prefix(b"(") else {
        let (name, rest) = full_name(entity)?;
        return Some([name.as_bytes(), rest].concat());
    };
    let records = super::entity::split(inside.strip_suffix(b")")?, b')');
    records.clone().find_map(full_name)?;
    let mut text = vec![b'('];
    for record in records {
        let (name, rest) = full_name(record).unwrap_or(("", record));
        text.extend(name.as_bytes());
        text.extend(rest);
    }
    text.push(b')');
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_name_is_found() {
        for (short, full) in SHORT_NAMES {
            let text = expanded(format!("({short}('SUNT(')LINE())").as_bytes());
            assert_eq!(text.unwrap(), format!("({full}('SUNT(')LINE())").as_bytes());
        }
        assert_eq!(expanded(b"LINE('',#1,#2)"), None);
    }
}
