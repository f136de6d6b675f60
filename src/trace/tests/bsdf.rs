//! The BSDF's sampling against its pdf.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};

use crate::lanes::{InstructionSet, Isa, Kernel, LANES, Mask, Vector, Wide, Wide3};
use crate::optics::{CookTorrance, Model, ShadingGeometry, Surface};
use crate::scene::{Choice, Distribution, Masking, Material};
use crate::trace::bsdf::Bsdf;
use crate::trace::material::HitMaterials;

const SAMPLES: usize = 32_000;
/// Bins of the upper hemisphere: rows in cos θ, by columns in φ.
const BINS: usize = 8;

/// Samples a BSDF with independent random numbers, and integrates its pdf over the same bins.
struct Survey {
    model: Model,
    material: Material,
    degrees: f32,
}

struct Findings {
    counts: Vec<f32>,
    expected: Vec<f32>,
    /// The albedo by sampling, and by quadrature.
    albedos: [f32; 2],
}

impl Kernel for Survey {
    type Output = Findings;

    fn run<I: Isa>(self) -> Findings {
        let surface = Surface::new(&self.material, Vec3::ZERO).splat();
        let (models, (sin, cos)) = ([self.model], self.degrees.to_radians().sin_cos());
        let at = ShadingGeometry::new(Wide3::from(Vec3::Z), Wide3::from(Vec3::new(sin, 0.0, cos)));
        let bsdf =
            Bsdf { models: HitMaterials::<I>::black().models(&models, Mask::first(LANES)), surface: &surface, at };

        let mut state = 1_u64;
        let mut random = || {
            Wide::from([(); LANES].map(|()| {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
                (state >> 40) as f32 / 16_777_216.0
            }))
        };
        // The last bin takes all that goes below the surface.
        let bin = |l: Vec3| {
            let [row, column] =
                [l.z, (l.y.atan2(l.x) + PI) / TAU].map(|at| ((at * BINS as f32) as usize).min(BINS - 1));
            if l.z > 0.0 { row * BINS + column } else { BINS * BINS }
        };
        let (mut counts, mut expected, mut albedos) = (vec![0.0; BINS * BINS + 1], vec![0.0; BINS * BINS], [0.0; 2]);
        for _ in 0..SAMPLES / LANES {
            let l = bsdf.sample(random(), [random(), random()]).normalize_or_zero();
            let (value, pdf) = evaluate(&bsdf, l);
            for lane in 0..LANES {
                counts[bin(l.lane(lane))] += 1.0;
                albedos[0] += if pdf[lane] > 0.0 { value.lane(lane).x / pdf[lane] / SAMPLES as f32 } else { 0.0 };
            }
        }
        const STEPS: usize = 24 * BINS;
        for (row, first) in (0..STEPS).flat_map(|row| (0..STEPS).step_by(LANES).map(move |first| (row, first))) {
            let (z, mut l) = ((row as f32 + 0.5) / STEPS as f32, Wide3::zero());
            for lane in 0..LANES {
                let around = Vec2::from_angle(TAU * ((first + lane) as f32 + 0.5) / STEPS as f32);
                l.set_lane(lane, (around * (1.0 - z * z).sqrt()).extend(z));
            }
            let ((value, pdf), solid_angle) = (evaluate(&bsdf, l), TAU / (STEPS * STEPS) as f32);
            for lane in 0..LANES {
                expected[bin(l.lane(lane))] += pdf[lane] * solid_angle * SAMPLES as f32;
                albedos[1] += value.lane(lane).x * solid_angle;
            }
        }
        expected.push(SAMPLES as f32 - expected.iter().sum::<f32>());
        Findings { counts, expected, albedos }
    }
}

#[inline(never)]
fn evaluate<I: Isa>(bsdf: &Bsdf<I>, l: Wide3<I>) -> (Wide3<I>, Wide<I>) {
    crate::lanes::vectorized!(I, { bsdf.evaluate(l) })
}

/// White materials from matte to pure highlight, under every D and G.
fn surveys() -> impl Iterator<Item = (String, Findings)> {
    let models = Distribution::ALL.iter().flat_map(|&distribution| {
        let model = CookTorrance { distribution, ..CookTorrance::default() };
        Masking::ALL.iter().map(move |&masking| Model::CookTorrance(CookTorrance { masking, ..model }))
    });
    models.flat_map(|model| {
        [(0.0, 0.3, 30.0), (1.0, 0.2, 40.0), (1.0, 0.9, 80.0), (0.5, 0.4, 65.0)].map(|case| {
            let (specular_weight, roughness, degrees) = case;
            let material =
                Material { diffuse: Vec3::ONE, f0: Vec3::ONE, specular_weight, roughness, ..Material::DEFAULT };
            (
                format!("{model:?} {case:?}"),
                InstructionSet::default().run(Survey { model: model.clone(), material, degrees }),
            )
        })
    })
}

#[test]
fn samples_follow_the_pdf_by_chi_square() {
    for (name, Findings { counts, expected, .. }) in surveys() {
        // Bins that expect few samples are pooled, and the pool is padded so that it too is about normal.
        let (mut cells, mut pool) = (Vec::new(), (10.0, 10.0));
        for (count, expected) in counts.into_iter().zip(expected) {
            if expected < 10.0 { pool = (pool.0 + count, pool.1 + expected) } else { cells.push((count, expected)) }
        }
        let freedom = cells.len() as f32;
        let statistic: f32 =
            cells.iter().chain([&pool]).map(|(count, expected)| (count - expected).powi(2) / expected).sum();
        // Wilson and Hilferty's quantile, 3.7 deviations out: one honest run in 10,000 fails.
        let limit = freedom * (1.0 - 2.0 / (9.0 * freedom) + 3.7 * (2.0 / (9.0 * freedom)).sqrt()).powi(3);
        assert!(statistic < limit, "{name}: {statistic} over {limit}");
    }
}

#[test]
fn albedo_is_at_most_one_and_sampling_finds_it() {
    for (name, Findings { albedos: [sampled, integrated], .. }) in surveys() {
        assert!(
            (0.3..1.002).contains(&integrated) && (sampled - integrated).abs() < 0.01,
            "{name}: {sampled} {integrated}"
        );
    }
}
