//! The measures of a face, together with second opinions on them.
//!
//! The vector area of a face is both ½∮p × dp around its loops and ∫n dA over its surface. The
//! first needs only the edges. On a spline the second is integrated with the area and the flux, so
//! it goes wrong if they do.

use nalgebra::Vector5;

use super::{Circuit, Integrals, Role, Tally, band_of};
use crate::{Point, Surface, Vector};

/// What the loops of one face add up to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Survey {
    /// The face's measures.
    pub tally: Tally,
    /// The vector area according to the edges.
    pub edge_vector: Vector,
    /// The vector area according to the surface. Only on a spline can it be another.
    pub surface_vector: Vector,
    /// mm. How far the loops' copies in a spline's parameters leave the edges.
    pub detour: f64,
    /// How many more loops go around the surface one way than the other.
    pub unpaired_bands: i32,
}

impl Survey {
    /// Adds one loop of a face on `surface`.
    pub fn add(&mut self, circuit: &Circuit, surface: &Surface, tolerance: f64) {
        let edge_vector = circuit.vector_area();
        self.edge_vector += edge_vector;
        let integrals = if let Some(spline) = surface.spline() {
            let (uv_loop, scale) = circuit.copy_onto(spline, tolerance);
            let density = |point: Point, area: Vector| {
                let flux = (point - surface.frame.origin).dot(&area);
                Vector5::new(area.x, area.y, area.z, area.norm(), flux)
            };
            let [x, y, z, area, flux] = uv_loop.integral(&density, scale).into();
            self.surface_vector += Vector::new(x, y, z);
            self.detour = self.detour.max(uv_loop.widest_detour());
            let band = band_of(&uv_loop, spline);
            Integrals { area, flux, band }
        } else {
            self.surface_vector += edge_vector;
            circuit.integrals(surface, &edge_vector, tolerance)
        };
        let (sums, role) = Circuit::settle(surface, integrals, edge_vector);
        if let Role::Band(way) = role {
            self.unpaired_bands += if way { 1 } else { -1 };
        }
        self.tally += (sums, role);
    }
}
