//! Orders that keep the Cholesky factor sparse.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

/// An undirected graph, with each node's neighbours in rising order.
pub(super) struct Graph {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Graph {
    /// Joins every two groups that have rows in one clique. Each clique's rows are in rising order.
    pub fn of_cliques<'a>(count: usize, cliques: impl Iterator<Item = &'a [u32]>, group_of: &[u32]) -> Self {
        let mut lists: Vec<smallvec::SmallVec<[u32; 12]>> = vec![Default::default(); count];
        let mut groups = Vec::new();
        for clique in cliques {
            groups.clear();
            groups.extend(clique.iter().map(|&row| group_of[row as usize]));
            groups.dedup();
            for &group in &groups {
                let list = &mut lists[group as usize];
                for &other in groups.iter().filter(|&&other| other != group) {
                    if let Err(at) = list.binary_search(&other) {
                        list.insert(at, other);
                    }
                }
            }
        }
        let mut graph = Self { starts: vec![0], neighbours: Vec::new() };
        for list in lists {
            graph.neighbours.extend(list);
            graph.starts.push(graph.neighbours.len() as u32);
        }
        graph
    }

    pub fn neighbours(&self, node: usize) -> &[u32] {
        &self.neighbours[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}

/// faer's approximate minimum degree order, or the order as given if that cannot be had.
pub(super) fn fill_reducing_order(graph: &Graph, weights: &[usize]) -> Vec<u32> {
    let count = weights.len();
    let pattern = SymbolicSparseColMatRef::new_checked(count, count, &graph.starts, None, &graph.neighbours);
    let (mut order, mut inverse) = (vec![0; count], vec![0; count]);
    let mut scratch = MemBuffer::new(amd::order_scratch::<u32>(count, graph.neighbours.len()));
    match amd::order(&mut order, &mut inverse, pattern, amd::Control::default(), MemStack::new(&mut scratch)) {
        Ok(_) => order,
        Err(_) => (0..count as u32).collect(),
    }
}
