//! The rigid-block upper bound.
//!
//! Each block translates. Across each interface the jump must open by at least `tan(phi)` times its
//! sliding, and dissipates on the way: in the dual, the traction there obeys Coulomb's two linear limits.

use super::builder::{Builder, Setup};
use super::upper::{Unknowns, UpperProgram};
use crate::mesh::partition::Partition;

impl UpperProgram {
    pub fn of_rigid_blocks(setup: Setup, blocks: &Partition) -> Self {
        let (mesh, mut builder) = (&*blocks.mesh, Builder::new(setup, false));
        let rows: Vec<usize> = (0..blocks.count).map(|_| builder.rows(2)).collect();
        let nodes = blocks.cells.iter().flat_map(|&block| [Some(rows[block]); 3]).collect();
        let mut unknowns = Unknowns { degree: 1, nodes, bodies: builder.body_rows(), shares: Default::default() };
        for (index, face) in mesh.faces.iter().enumerate() {
            if face.right.is_none_or(|right| blocks.cells[right.triangle] != blocks.cells[face.left.triangle]) {
                unknowns.add_slip(&mut builder, mesh, index);
            }
        }
        unknowns.add_loads(&mut builder, mesh);
        Self { assembled: builder.finish(), unknowns, stress_degree: 0, blocks: Vec::new() }
    }
}
