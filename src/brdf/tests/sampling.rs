//! The sampler against its own pdf, by Pearson's chi-square test, and against the cosine lobe's noise.

use std::f32::consts::{PI, TAU};

use glam::Vec3;

use super::polar;
use crate::brdf::{Directions, Frame, Sampler, library};
use crate::lanes::{InstructionSet, Isa, Kernel, LANES, Wide, Wide3};
use crate::scene::Material;

const SAMPLES: usize = 1 << 16;
const BINS: usize = 12;
/// Points along each side of a bin, for the pdf's integral.
const FINE: usize = 64;

/// Gives samples, and the pdf at each of them and then at each of `others`.
struct Draw<'a> {
    sampler: &'a Sampler,
    v: Vec3,
    others: Vec<Vec3>,
}

impl Kernel for Draw<'_> {
    type Output = (Vec<Vec3>, Vec<f32>);

    fn run<I: Isa>(self) -> Self::Output {
        let frame = Frame::<I> { n: Vec3::Z.into(), x: Vec3::X.into(), y: Vec3::Y.into() };
        let mut state = 1_u64;
        let mut random = |_| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 40) as f32 / (1 << 24) as f32
        };
        let (mut samples, mut pdfs) = (Vec::new(), Vec::new());
        for _ in 0..SAMPLES / LANES {
            let numbers = [(); 3].map(|()| Wide::from(std::array::from_fn::<f32, LANES, _>(&mut random)));
            let l = self.sampler.sample(&frame, self.v.into(), numbers);
            samples.extend((0..LANES).map(|lane| l.lane(lane)));
        }
        for some in samples.chunks(LANES).chain(self.others.chunks(LANES)) {
            let mut l = Wide3::zero();
            some.iter().enumerate().for_each(|(lane, it)| l.set_lane(lane, *it));
            pdfs.extend(*self.sampler.pdf(&frame, self.v.into(), l));
        }
        (samples, pdfs)
    }
}

fn bin(l: Vec3) -> usize {
    let step = |share: f32| ((share * BINS as f32) as usize).min(BINS - 1);
    if l.z > 0.0 { step(l.z) * BINS + step(l.y.atan2(l.x).rem_euclid(TAU) / TAU) } else { BINS * BINS }
}

#[test]
fn samples_follow_the_pdf() {
    let middle = |step: usize| (step as f32 + 0.5) / (BINS * FINE) as f32;
    let grid: Vec<_> = (0..(BINS * FINE).pow(2))
        .map(|at| polar(middle(at / (BINS * FINE)).acos(), TAU * middle(at % (BINS * FINE))))
        .collect();
    for (name, v) in [
        ("lambert", polar(0.3, 0.0)),
        ("normalised-phong", polar(0.7, 2.0)),
        ("ward", polar(1.0, 4.0)),
        ("sheen", polar(1.2, 1.0)),
    ] {
        let model = library::find(name).unwrap().model();
        let sampler = Sampler::new(&model, &[model.values(&Material::DEFAULT)]);
        let (samples, pdfs) = InstructionSet::default().run(Draw { sampler: &sampler, v, others: grid.clone() });
        let (mut seen, mut expected) = ([0.0_f64; BINS * BINS + 1], [0.0_f64; BINS * BINS + 1]);
        samples.iter().for_each(|l| seen[bin(*l)] += 1.0);
        for (l, pdf) in grid.iter().zip(&pdfs[SAMPLES..]) {
            expected[bin(*l)] += f64::from(pdf * TAU) * SAMPLES as f64 / grid.len() as f64;
        }
        let chi_square: f64 = (0..BINS * BINS).map(|at| (seen[at] - expected[at]).powi(2) / expected[at]).sum();
        // The 99.99th percentile for 144 degrees of freedom.
        assert!(chi_square < 216.0, "{name}: {chi_square}");
    }
}

#[test]
fn a_sharp_lobe_is_estimated_without_bias_and_with_little_noise() {
    let model = library::find("normalised-phong").unwrap().model();
    let values =
        model.values(&Material { diffuse: Vec3::ZERO, specular: Vec3::ONE, shininess: 5000.0, ..Material::DEFAULT });
    let (sampler, v) = (Sampler::new(&model, std::slice::from_ref(&values)), polar(0.8, 1.0));
    let (samples, pdfs) = InstructionSet::default().run(Draw { sampler: &sampler, v, others: Vec::new() });
    let brackets = model.evaluate_all(&values, &samples.iter().map(|l| Directions::local(*l, v)).collect::<Vec<_>>());
    let weights = brackets.iter().zip(pdfs).map(|(it, pdf)| if pdf > 0.0 { f64::from(it.x / (PI * pdf)) } else { 0.0 });
    let [mean, square] = [1, 2].map(|power| weights.clone().map(|it| it.powi(power)).sum::<f64>() / SAMPLES as f64);
    // So narrow a lobe reflects cos θ. Sampling by the cosine alone would have a variance of about 900.
    assert!((mean - 0.8_f64.cos()).abs() < 0.01 && square - mean * mean < 0.3, "{mean}, {square}");
}
