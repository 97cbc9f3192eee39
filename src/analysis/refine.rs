//! From the errors on one mesh to the sizes of the next.
//!
//! Splitting a triangle into `n` is taken to divide its error by about `n`, so the error is spread evenly
//! when `n` goes as the square root of it. Triangles are stretched along the direction in which the
//! fields vary least, which follows slip lines and the rays of fans.

use super::indicator::Indicator;
use crate::geometry::angle_between;
use crate::mesh::Mesh;
use crate::mesh::singular::SingularPoint;
use crate::mesh::sizing::{Fan, Sector, Sizing, Tensor, WIDEST_SECTOR, map_eigenvalues, own_log_metric};
use crate::numeric::bisect;

/// The fewest triangles that one may become, and the most as a multiple of the mean.
const SPLITS: [f64; 2] = [0.5, 8.0];
/// Keeps the stretch of triangles below about one over its square root.
const LEAST_VARIATION: f64 = 0.003;
/// How far shapes move towards the wanted ones in a pass. The fields' directions are noisy on a coarse mesh.
const RESHAPING: f64 = 0.5;

/// How many triangles each should become, to make `elements` in all.
fn splits(errors: &[f64], elements: f64) -> Vec<f64> {
    let mean = elements / errors.len() as f64;
    let weights: Vec<f64> = errors.iter().map(|error| (error * errors.len() as f64).powf(0.55)).collect();
    let (least, most) = (SPLITS[0].min(mean / 2.0), SPLITS[1] * mean);
    let split = |weight: f64, scale: f64| (weight * scale).clamp(least, most);
    let scale =
        bisect(0.0, 50.0 * mean, |scale| weights.iter().map(|&weight| split(weight, scale)).sum::<f64>() - elements);
    weights.into_iter().map(|weight| split(weight, scale)).collect()
}

pub(super) fn next_sizes<'a>(
    mesh: &'a Mesh,
    singular: &[SingularPoint],
    indicator: &Indicator,
    elements: f64,
) -> Sizing<'a> {
    let splits = splits(&indicator.errors, elements);
    // Where there is no error, there is no direction either.
    let floor = 0.005 / mesh.triangles.len() as f64;
    let mut sums = vec![(Tensor::zeros(), 0.0, Tensor::zeros()); mesh.points.len()];
    for (triangle, corners) in mesh.triangles.iter().enumerate() {
        let own = own_log_metric(mesh.vertices(triangle)) + Tensor::x() * splits[triangle].ln();
        // A triangle that needs splitting outvotes its neighbours.
        let weight = splits[triangle].powf(1.5);
        for &corner in corners {
            let sum = &mut sums[corner];
            *sum = (sum.0 + own * weight, sum.1 + weight, sum.2 + indicator.variation[triangle] + Tensor::x() * floor);
        }
    }
    let metric = |&(own, weight, variation): &(Tensor, f64, Tensor)| {
        let (own, wanted): (Tensor, Tensor) =
            (own / weight, map_eigenvalues(variation / variation.x, |value| (value.max(0.0) + LEAST_VARIATION).ln()));
        let blend = own.lerp(&wanted, RESHAPING);
        Tensor::new(own.x, blend.y, blend.z)
    };
    let at_points: Vec<Tensor> = sums.iter().map(metric).collect();

    let mut fan_at = vec![None; mesh.points.len()];
    singular.iter().enumerate().for_each(|(fan, point)| fan_at[mesh.corners[point.corner]] = Some(fan));
    let mut fans: Vec<Fan> = singular
        .iter()
        .map(|point| Fan { corner: point.corner, stretch: point.stretch(), sectors: Vec::new() })
        .collect();
    let mut log_metrics = Vec::with_capacity(mesh.triangles.len());
    for (triangle, corners) in mesh.triangles.iter().enumerate() {
        let p = mesh.vertices(triangle);
        let mut metrics = corners.map(|corner| at_points[corner]);
        for (k, fan) in (0..3).filter_map(|k| Some((k, fan_at[corners[k]]?))) {
            let (from, to) = (p[(k + 1) % 3] - p[k], p[(k + 2) % 3] - p[k]);
            let width = angle_between(from, to);
            let rays = (0.95 * splits[triangle].sqrt()).max(width / WIDEST_SECTOR);
            fans[fan].sectors.push(Sector { start: from.y.atan2(from.x), width, rays });
            // The centre of a fan has a different metric in each sector.
            metrics[k] = (metrics[(k + 1) % 3] + metrics[(k + 2) % 3]) / 2.0;
        }
        log_metrics.push(metrics);
    }
    let mut sizing = Sizing::new(mesh, log_metrics, fans);
    let correction = (elements / sizing.elements()).ln();
    sizing.log_metrics.iter_mut().flatten().for_each(|metric| metric.x += correction);
    sizing
}
