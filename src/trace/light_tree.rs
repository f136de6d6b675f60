//! Choosing one of many lights, roughly in proportion to what it adds at a point.
//!
//! After Conty Estevez and Kulla, "Importance Sampling of Many Lights with Adaptive Tree Splitting", 2018.

use std::f32::consts::PI;

use glam::Vec3;

use crate::geometry::Bounds;
use crate::lanes::{Ints, Isa, Real, Row, Vector, Wide, Wide3, gather_vectors, look_up, row};
use crate::optics::PosedLight;
use crate::scene::LightKind;

/// A directional light counts as filling a box this large, so no surface faces away from it.
const EVERYWHERE: f32 = 1e15;

/// A complete binary tree, whose root is node 1. The children of node n are 2n and 2n + 1.
pub struct LightTree {
    /// For each inner node, its two children: the centre and half size of the box, then `near` and `far`.
    pairs: Vec<[Row; 2]>,
    /// The light of each leaf.
    lights: Vec<usize>,
}

/// Lights that, together, give about min(`near`, `far` / d²) at distance d.
#[derive(Clone, Copy)]
struct Cluster {
    bounds: Bounds,
    near: f32,
    far: f32,
}

impl Cluster {
    const EMPTY: Self = Self { bounds: Bounds::EMPTY, near: 0.0, far: 0.0 };

    /// One light, among others that are about `spread` apart.
    fn of(light: &PosedLight, spread: f32) -> Self {
        let (power, Vec3 { x: c1, y: c2, z: c3 }) = (light.color.abs().element_sum(), light.attenuation);
        let (half, near, far) = match light.kind {
            LightKind::Directional => (Vec3::splat(EVERYWHERE), power, f32::INFINITY),
            LightKind::Point | LightKind::Spot { .. } => (Vec3::ZERO, power / c1.max(1.0), power / (c3 + c2 / spread)),
            LightKind::Area { size } => {
                let (width, height) = light.axes();
                (0.5 * (size.x * width.abs() + size.y * height.abs()), PI * power / size.element_product(), power)
            }
        };
        let bounds = Bounds { min: light.position - half, max: light.position + half };
        if power > 0.0 { Self { bounds, near, far } } else { Self::EMPTY }
    }

    /// Lights of different classes fade too differently to be judged together.
    fn class(&self) -> u8 {
        u8::from(self.far.is_infinite()) + u8::from(self.bounds.size().x >= EVERYWHERE)
    }

    fn row(&self) -> Row {
        if self.bounds.is_empty() {
            [0.0; 8]
        } else {
            row(self.bounds.center(), 0.5 * self.bounds.size(), self.near, self.far)
        }
    }
}

impl LightTree {
    /// The tree over two or more `lights`.
    pub fn new(lights: &[PosedLight]) -> Self {
        let spread = Bounds::around(lights.iter().map(|light| light.position)).size().max_element().max(1e-6);
        let mut members: Vec<_> = lights.iter().map(|light| Cluster::of(light, spread)).enumerate().collect();
        let counts = [0, 1, 2].map(|class| members.iter().filter(|(_, it)| it.class() == class).count());
        // Each class but the last is parted from the rest by a level of its own.
        let levels = counts.iter().filter(|&&count| count > 0).count().saturating_sub(1);
        let leaves = counts.into_iter().fold(1, usize::max).next_power_of_two() << levels;
        let mut tree = Self { pairs: vec![[[0.0; 8]; 2]; leaves], lights: vec![0; leaves] };
        tree.fill(1, &mut members);
        tree
    }

    fn fill(&mut self, node: usize, members: &mut [(usize, Cluster)]) -> Cluster {
        if let Some(leaf) = node.checked_sub(self.pairs.len()) {
            let (light, cluster) = members.first().copied().unwrap_or((0, Cluster::EMPTY));
            self.lights[leaf] = light;
            return cluster;
        }
        let axis = Bounds::around(members.iter().map(|(_, it)| it.bounds.center())).size().max_position();
        members.sort_by(|(_, a), (_, b)| {
            a.class().cmp(&b.class()).then(a.bounds.center()[axis].total_cmp(&b.bounds.center()[axis]))
        });
        let next_class = members.iter().position(|(_, it)| it.class() != members[0].1.class());
        let (left, right) = members.split_at_mut(next_class.unwrap_or(members.len() / 2));
        let (a, b) = (self.fill(2 * node, left), self.fill(2 * node + 1, right));
        self.pairs[node] = [a.row(), b.row()];
        Cluster { bounds: a.bounds.union(b.bounds), near: a.near + b.near, far: a.far + b.far }
    }

    /// A leaf for each `point`, by `u` in 0..1, and its chance: 0 if no light is in front. In a medium, `normal` is zero.
    #[inline(always)]
    pub fn sample<I: Isa>(&self, point: Wide3<I>, normal: Wide3<I>, mut u: Wide<I>) -> (Ints<I>, Wide<I>) {
        let (mut node, mut chance) = (Ints::from(1), Wide::from(1.0));
        let least_cos = Wide::from(0.0).select(normal.dot(normal).above(0.0), 1.0);
        for _ in 0..self.pairs.len().ilog2() {
            let (pairs, mut importances) = (look_up(&self.pairs, node), [u; 2]);
            for (side, importance) in importances.iter_mut().enumerate() {
                let (center, half, near, far) = gather_vectors(&pairs, side);
                let offset = center - point;
                let [x, y, z] = (offset.abs() - half).0;
                let gap = Wide3([x.max(0.0), y.max(0.0), z.max(0.0)]);
                // Between the distances to the box and to its centre, and never 0 inside it.
                let inverse =
                    ((gap.dot(gap) + offset.dot(offset)).mul_add(0.5, half.dot(half) * 0.1)).max(1e-30).recip();
                let cos = (normal.dot(offset) + normal.abs().dot(half)) * inverse.sqrt();
                *importance = near.min(far * inverse) * cos.max(least_cos).min(1.0);
            }
            let [left, right] = importances;
            let total = left + right;
            let goes_right = (u * total).at_least(left) & right.above(0.0);
            let taken = right.select(goes_right, left);
            u = ((u * total - left.select(goes_right, 0.0)) / taken).min(1.0 - f32::EPSILON);
            chance = (chance * taken / total).select(total.above(0.0), 0.0);
            node = node << 1;
            node.set(goes_right, node + 1);
        }
        (node - self.pairs.len() as u32, chance)
    }

    /// The place in the list of lights of the one at `leaf`.
    pub fn light(&self, leaf: u32) -> usize {
        self.lights[leaf as usize]
    }
}
