//! Whether one term is another, but for a factor, a cosine or a clamp.

use glam::Vec3;

use super::cases::{MATERIALS, PAIRS, agrees};

/// A value below this says too little about a ratio.
const FAINT: f32 = 0.005;
/// Cases that may disagree, in a thousand: those on the edge of a step, or about to overflow.
const STRAYS: usize = 2;

/// How a term follows from another.
#[derive(Clone, Debug, PartialEq)]
pub struct Proportion {
    /// The power of N·L that it is multiplied by.
    pub cosines: i32,
    /// The factor for each material and channel, where there is light enough to tell.
    factors: Vec<[Option<f32>; 3]>,
    /// Whether it holds only where the other term is not 0.
    pub lacks_clamp: bool,
}

impl Proportion {
    /// The simplest proportion in which `term` stands to `basis`, in the cases that have a cosine.
    pub fn find(term: &[Vec3], basis: &[Vec3], cosines: &[Option<f32>]) -> Option<Self> {
        [0, -1, 1].into_iter().find_map(|power| Self::with_power(term, basis, cosines, power))
    }

    fn with_power(term: &[Vec3], basis: &[Vec3], cosines: &[Option<f32>], power: i32) -> Option<Self> {
        let (mut factors, mut wrong, mut unclamped) = (vec![[None; 3]; MATERIALS], 0, 0);
        let allowed = 3 * cosines.len() * STRAYS / 1000;
        for (material, channel) in (0..MATERIALS).flat_map(|it| [(it, 0), (it, 1), (it, 2)]) {
            let pair = |at: usize| Some((term[at][channel], basis[at][channel] * cosines[at]?.powi(power)));
            let pairs: Vec<_> = (material * PAIRS..(material + 1) * PAIRS).filter_map(pair).collect();
            let telling = pairs.iter().filter(|(a, b)| a.is_finite() && b.is_finite() && b.abs() > FAINT);
            let factor = median(telling.map(|(a, b)| a / b).collect());
            factors[material][channel] = factor;
            for (_, basis) in pairs.iter().filter(|(a, b)| !agrees(*a, b * factor.unwrap_or(1.0))) {
                *(if *basis == 0.0 { &mut unclamped } else { &mut wrong }) += 1;
            }
            if wrong > allowed {
                return None;
            }
        }
        let found = Self { cosines: power, factors, lacks_clamp: unclamped > allowed };
        // Nothing is in proportion to everything.
        (found.median().is_some_and(|it| it.abs() > 1e-4)).then_some(found)
    }

    fn median(&self) -> Option<f32> {
        median(self.factors.iter().flatten().flatten().copied().collect())
    }

    /// The factor, if it is the same for all materials.
    pub fn constant(&self) -> Option<f32> {
        self.median()
            .filter(|middle| self.factors.iter().flatten().flatten().all(|it| (it / middle - 1.0).abs() < 0.01))
    }

    /// How many mistakes it takes. A factor that follows the material explains much by chance, so it counts for more.
    pub fn cost(&self) -> usize {
        let factor = self.constant().map_or(4, |it| usize::from((it - 1.0).abs() > 0.005));
        factor + usize::from(self.cosines != 0) + usize::from(self.lacks_clamp)
    }

    /// The term that stands in this proportion to `basis`.
    pub fn apply(&self, basis: &[Vec3], cosines: &[Option<f32>]) -> Vec<Vec3> {
        let factor = |at: usize| Vec3::from(self.factors[at / PAIRS].map(|it| it.unwrap_or(1.0)));
        (0..basis.len()).map(|at| basis[at] * factor(at) * cosines[at].unwrap_or(1.0).powi(self.cosines)).collect()
    }
}

fn median(mut values: Vec<f32>) -> Option<f32> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f32::total_cmp).1)
}
