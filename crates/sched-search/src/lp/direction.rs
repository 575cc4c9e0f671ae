//! The direction of a Newton step, by conjugate gradients, so that nothing has the size of machines².

use super::duals::Multipliers;
use super::parameters::NEWTON;
use super::smooth::Smooth;
use super::sweep::Sweep;
use crate::budget::Budget;
use crate::work;

/// A block counts as no nearer to singular than this.
const MIN_DETERMINANT: f64 = 1e-12;

pub(super) struct Gradient {
    pub slopes: Vec<[f64; 2]>,
    /// For each machine: whether its weight may move, and the sign that its count multiplier may
    /// take, 0 if it stays at 0.
    pub freedom: Vec<(bool, f64)>,
}

/// Solves (curvature + damping) · direction = slopes, with the weights' sum held fixed.
pub(super) fn find(
    (here, sweep): (&Smooth, &Sweep),
    damping: &Multipliers,
    gradient: &Gradient,
    budget: &mut Budget,
) -> Vec<[f64; 2]> {
    let inverse = Inverse::new(&here.curvature_blocks(sweep), damping, gradient);
    let mut direction = vec![[0.0; 2]; damping.len()];
    let mut residual = gradient.slopes.clone();
    let mut search = inverse.apply(&residual);
    let mut norm = dot(&residual, &search);
    let goal = norm * NEWTON.residual_shrink;
    for _ in 0..NEWTON.max_conjugate_steps {
        let mut product: Vec<_> =
            search.iter().zip(damping).map(|(s, d)| [s[0] * d[0], s[1] * d[1]]).collect();
        here.add_curvature(sweep, &search, &mut product);
        budget.spend(work::conjugate_step(here.share_count(), damping.len()));
        let length = norm / dot(&search, &product);
        if !(length.is_finite() && length > 0.0) {
            break;
        }
        add(&mut direction, length, &search);
        add(&mut residual, -length, &product);
        let mut next = inverse.apply(&residual);
        let next_norm = dot(&residual, &next);
        if next_norm <= goal || budget.is_exhausted() {
            break;
        }
        add(&mut next, next_norm / norm, &search);
        (search, norm) = (next, next_norm);
    }
    direction
}

/// The preconditioner: the inverse of each machine's own block, and then the nearest direction
/// that keeps the sum of the weights.
struct Inverse {
    blocks: Vec<[f64; 3]>,
    total: f64,
}

impl Inverse {
    fn new(curvature: &[[f64; 3]], damping: &Multipliers, gradient: &Gradient) -> Self {
        let invert = |i: usize| {
            let (block, damping, freedom) = (curvature[i], damping[i], gradient.freedom[i]);
            let (a, b, c) = (block[0] + damping[0], block[1], block[2] + damping[1]);
            match (freedom.0, freedom.1 != 0.0) {
                (true, true) => {
                    let determinant = (a * c - b * b).max(MIN_DETERMINANT * a * c);
                    [c, -b, a].map(|entry| entry / determinant)
                }
                (true, false) => [1.0 / a, 0.0, 0.0],
                (false, true) => [0.0, 0.0, 1.0 / c],
                (false, false) => [0.0; 3],
            }
        };
        let blocks: Vec<_> = (0..curvature.len()).map(invert).collect();
        Self { total: blocks.iter().map(|block| block[0]).sum(), blocks }
    }

    fn apply(&self, vector: &Multipliers) -> Vec<[f64; 2]> {
        let pairs = self.blocks.iter().zip(vector);
        let shift = pairs.clone().map(|(b, v)| b[0] * v[0] + b[1] * v[1]).sum::<f64>() / self.total;
        let solve = |(b, v): (&[f64; 3], &[f64; 2])| {
            [b[0] * (v[0] - shift) + b[1] * v[1], b[1] * (v[0] - shift) + b[2] * v[1]]
        };
        pairs.map(solve).collect()
    }
}

pub(super) fn dot(a: &Multipliers, b: &Multipliers) -> f64 {
    a.iter().zip(b).map(|(a, b)| a[0] * b[0] + a[1] * b[1]).sum()
}

pub(super) fn add<const N: usize>(sum: &mut [[f64; N]], factor: f64, term: &[[f64; N]]) {
    sum.as_flattened_mut().iter_mut().zip(term.as_flattened()).for_each(|(s, t)| *s += factor * t);
}
