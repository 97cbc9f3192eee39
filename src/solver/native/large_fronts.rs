//! The products of large fronts, by faer's dense kernels.
//!
//! They are cut into strips that idle threads may take. The cuts do not depend on the number of
//! threads, so neither does the rounding.

use faer::linalg::matmul::{matmul, triangular};
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;
use triangular::BlockStructure::{Rectangular, TriangularLower};

/// The rows or columns of a strip.
const STRIP: usize = 384;

/// Takes from the columns `slab` of a panel what its factored columns `done` put on them.
pub(super) fn update_slab(done: &[f64], slab: &mut [f64], height: usize) {
    let (first, columns) = (done.len() / height, slab.len() / height);
    let earlier =
        MatRef::from_column_major_slice(done, height, first).subrows(first, height - first);
    let mut rest = MatMut::from_column_major_slice_mut(slab, height, columns)
        .subrows_mut(first, height - first);
    let mut strips = Vec::new();
    while rest.nrows() > 0 {
        let (strip, rows) = (rest.nrows().min(STRIP), rest.nrows());
        let (target, below) = rest.split_at_row_mut(strip);
        strips.push((target, earlier.subrows(earlier.nrows() - rows, strip)));
        rest = below;
    }
    let across = earlier.subrows(0, columns).transpose();
    strips
        .into_par_iter()
        .for_each(|(target, rows)| matmul(target, Accum::Add, rows, across, -1.0, Par::Seq));
}

/// Writes the lower triangle of the front from row `top` on, less `L L^T` of its first `width`
/// columns.
pub(super) fn form_update(
    front: &[f64],
    top: usize,
    height: usize,
    width: usize,
    update: &mut [f64],
) {
    let size = height - top;
    let below =
        MatRef::from_column_major_slice(&front[..width * height], height, width).subrows(top, size);
    update
        .par_chunks_mut(STRIP * size)
        .enumerate()
        .for_each(|(strip, update)| {
            let (first, columns) = (strip * STRIP, update.len() / size);
            for (column, values) in (first..).zip(update.chunks_exact_mut(size)) {
                values[column..]
                    .copy_from_slice(&front[(top + column) * (height + 1)..][..size - column]);
            }
            let target = MatMut::from_column_major_slice_mut(update, size, columns)
                .subrows_mut(first, size - first);
            let ((square, under), (own, later)) = (
                target.split_at_row_mut(columns),
                below.subrows(first, size - first).split_at_row(columns),
            );
            let across = own.transpose();
            triangular::matmul(
                square,
                TriangularLower,
                Accum::Add,
                own,
                Rectangular,
                across,
                Rectangular,
                -1.0,
                Par::Seq,
            );
            matmul(under, Accum::Add, later, across, -1.0, Par::Seq);
        });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strips_give_the_plain_product_on_any_number_of_threads() {
        let (width, height, mut random) = (48, 2 * STRIP + 100, fastrand::Rng::with_seed(1));
        let front: Vec<f64> = (0..height * height).map(|_| random.f64()).collect();
        let size = height - width;
        let [alone, shared] = [1, 3].map(|threads| {
            let (mut update, mut slab) = (
                vec![0.0; size * size],
                front[width * height..][..8 * height].to_vec(),
            );
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap()
                .install(|| {
                    form_update(&front, width, height, width, &mut update);
                    update_slab(&front[..width * height], &mut slab, height);
                });
            (update, slab)
        });
        assert!(alone == shared);
        for (column, row) in
            (width..height).flat_map(|column| (column..height).map(move |row| (column, row)))
        {
            let product: f64 = (0..width)
                .map(|k| front[k * height + row] * front[k * height + column])
                .sum();
            let expected = front[column * height + row] - product;
            assert!((alone.0[(column - width) * size + row - width] - expected).abs() < 1e-12);
            assert!(
                alone
                    .1
                    .get((column - width) * height + row)
                    .is_none_or(|value| (value - expected).abs() < 1e-12)
            );
        }
    }
}
