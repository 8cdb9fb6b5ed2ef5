//! Recognises files of formats that are not read, so that a refusal can say what the file is.

use std::path::Path;

use crate::Error;

/// How many bytes at the start of a file are searched for its format's marks.
const HEAD: usize = 4096;

/// A binary STL file has a header of this many bytes, which ends with its number of triangles.
const STL_HEADER: usize = 84;

/// The bytes of each triangle in a binary STL file.
const STL_TRIANGLE: u64 = 50;

/// The bytes that files of each format begin with.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"GIF8", "a GIF image"),
    (b"II*\0", "a TIFF image"),
    (b"MM\0*", "a TIFF image"),
    (b"glTF", "a glTF mesh"),
    (b"ply\n", "a PLY mesh"),
    (b"ply\r", "a PLY mesh"),
    (b"OFF\n", "an OFF mesh"),
    (b"OFF\r", "an OFF mesh"),
    (b"#VRML", "a VRML scene"),
    (b"$MeshFormat", "a Gmsh mesh"),
    (b"# vtk DataFile", "a VTK mesh"),
    (b"Kaydara FBX", "an FBX scene"),
    (b"BLENDER", "a Blender file"),
    (b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "a Parasolid file"),
    (b"ACIS BinaryFile", "an ACIS file"),
    (b"ASM BinaryFile", "an ACIS file"),
    (b"V5_CFV2", "a CATIA file"),
    (b"#UGC:", "a Creo file"),
    (b"SPLMSSTR", "an NX file"),
    (b"3D Geometry File Format", "a Rhino file"),
    (b"AC10", "a DWG drawing"),
    (b"AutoCAD Binary DXF", "a DXF drawing"),
    (b"DBRep_DrawableShape", "an Open CASCADE BREP file"),
    (b"CASCADE Topology", "an Open CASCADE BREP file"),
    (b"SQLite format 3", "an SQLite database"),
    (b"\xfd7zXZ", "an xz archive"),
    (b"BZh", "a bzip2 archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"Rar!", "a RAR archive"),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive"),
    (b"version https://git-lfs", "a Git LFS pointer"),
];

/// The endings of formats that have no signature, or that share a container with others.
const ENDINGS: &[(&[&str], &str)] = &[
    (&["sldprt", "sldasm", "slddrw"], "a SolidWorks file"),
    (&["ipt", "iam"], "an Inventor file"),
    (&["par", "psm"], "a Solid Edge file"),
    (&["prt", "asm"], "a native CAD file"),
    (&["catpart", "catproduct"], "a CATIA file"),
    (&["f3d", "f3z"], "a Fusion file"),
    (&["x_t", "x_b"], "a Parasolid file"),
    (&["skp"], "a SketchUp file"),
    (&["rvt", "rfa"], "a Revit file"),
    (&["scad"], "an OpenSCAD script"),
    (&["stl"], "an STL mesh"),
    (&["obj"], "an OBJ mesh"),
    (&["gltf"], "a glTF mesh"),
    (&["igs", "iges"], "an IGES file"),
    (&["bmp", "webp"], "an image"),
];

/// Words by which the kinds of XML are told apart, in lower case.
const XML_MARKS: &[(&str, &str)] = &[
    ("ifcxml", "an IFC building model"),
    ("10303", "a STEP XML file"),
    ("<svg", "an SVG drawing"),
    ("<html", "an HTML page"),
    ("<!doctype html", "an HTML page"),
    ("<vtkfile", "a VTK mesh"),
    ("<amf", "an AMF mesh"),
    ("<collada", "a COLLADA scene"),
];

/// The format of a file that is known not to be STEP, as in "an STL mesh". Its content decides,
/// and failing that the ending of its `name`.
pub(crate) fn format_of(bytes: &[u8], name: &Path) -> Option<&'static str> {
    if let Some(format) = binary_format(bytes).or_else(|| text_format(bytes)) {
        return Some(format);
    }
    // A scene may have any name, and its mistakes are reported as a scene's.
    if bytes.trim_ascii_start().starts_with(b"{") && !name.to_string_lossy().ends_with(".gltf") {
        return None;
    }
    let ending = name.extension().unwrap_or_default();
    for (endings, format) in ENDINGS {
        if endings
            .iter()
            .any(|known| ending.eq_ignore_ascii_case(known))
        {
            return Some(format);
        }
    }
    // Several systems keep their parts in Microsoft's compound files.
    let is_compound = bytes.starts_with(b"\xd0\xcf\x11\xe0");
    is_compound.then_some("a native CAD or office file")
}

/// `error`, unless the file that gave it is of another format, which is then the better reason.
pub(crate) fn explained(error: Error, bytes: &[u8], name: &Path) -> Error {
    match error {
        Error::Content { .. } => format_of(bytes, name).map_or(error, Error::OtherFormat),
        _ => error,
    }
}

/// The format of a zip archive that has a file of this name.
pub(crate) fn format_of_zip_with(member: &str) -> Option<&'static str> {
    match member {
        "Document.xml" => Some("a FreeCAD file"),
        "Manifest.dat" => Some("a Fusion file"),
        _ if member.ends_with(".model") && member.starts_with("3D/") => Some("a 3MF mesh"),
        _ if member.ends_with(".3dxml") => Some("a 3DXML file"),
        _ if member.ends_with(".stpx") => Some("a STEP XML file"),
        _ => None,
    }
}

fn binary_format(bytes: &[u8]) -> Option<&'static str> {
    // The header of an STL file is free text, so only its length gives it away.
    if let Some([.., a, b, c, d]) = bytes.get(..STL_HEADER) {
        let triangles = u64::from(u32::from_le_bytes([*a, *b, *c, *d]));
        if (bytes.len() - STL_HEADER) as u64 == triangles * STL_TRIANGLE {
            return Some("an STL mesh");
        }
    }
    let start = bytes.trim_ascii_start();
    let known = SIGNATURES.iter().find(|known| start.starts_with(known.0));
    known.map(|known| known.1)
}

fn text_format(bytes: &[u8]) -> Option<&'static str> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]).to_lowercase();
    let head = head.trim_start_matches('\u{feff}');
    let start = head.trim_start();
    let first_line = head.lines().next().unwrap_or_default();
    let has_line = |word: &str| head.lines().any(|line| line.starts_with(word));
    if start.starts_with('<') {
        let known = XML_MARKS.iter().find(|known| head.contains(known.0));
        Some(known.map_or("an XML file", |known| known.1))
    } else if start.starts_with(['{', '[']) {
        None
    } else if start.starts_with("solid") {
        Some("an STL mesh")
    } else if is_iges_start(first_line) {
        Some("an IGES file")
    } else if start.starts_with("version ") && first_line.contains(" jt") {
        Some("a JT file")
    } else if start.starts_with(|c: char| c.is_ascii_digit()) && head.contains(" acis ")
        || head.contains("asmheader")
    {
        Some("an ACIS file")
    } else if start.starts_with(['0', '9']) && has_line("section") {
        Some("a DXF drawing")
    } else if has_line("v ") || has_line("mtllib ") {
        Some("an OBJ mesh")
    } else {
        None
    }
}

/// An IGES file begins with a line whose columns 73 to 80 say that it is the first of section S.
fn is_iges_start(line: &str) -> bool {
    let number = line.get(72..80).and_then(|end| end.strip_prefix('s'));
    number.is_some_and(|number| number.trim().parse() == Ok(1))
}
