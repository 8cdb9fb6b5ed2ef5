//! The names of an operand's faces, by which users refer to them.

use std::fmt;

/// The name of an operand's face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    Left,
    Right,
    Front,
    Back,
    Bottom,
    Top,
    Wall,
    Start,
    End,
    Sheet,
    Side(u32),
    Face(u32),
    /// A face of a file, by its entity id.
    Entity(u32),
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Front => "front",
            Self::Back => "back",
            Self::Bottom => "bottom",
            Self::Top => "top",
            Self::Wall => "wall",
            Self::Start => "start",
            Self::End => "end",
            Self::Sheet => "sheet",
            Self::Side(index) => return write!(f, "side_{index}"),
            Self::Entity(id) => return write!(f, "#{id}"),
            Self::Face(index) => return write!(f, "face_{index}"),
        })
    }
}
