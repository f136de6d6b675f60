//! The library's files use vectors. These are the same formulas in the angles that the papers use.

use std::f32::consts::PI;

use glam::Vec3;

use super::{assert_near, polar};
use crate::brdf::{Directions, library};
use crate::scene::{Material, ParameterValue};

fn material() -> Material {
    Material { shininess: 9.0, ..Material::DEFAULT }
}

/// θ and φ of the light, the eye and the half vector, and the angle from the light to the half vector.
#[derive(Clone, Copy, Debug)]
struct Angles {
    i: f32,
    o: f32,
    phi_i: f32,
    phi_o: f32,
    h: f32,
    phi_h: f32,
    d: f32,
}

#[track_caller]
fn assert_brdf(name: &str, settings: &[(&str, f32)], formula: impl Fn(Angles) -> f32) {
    let model = library::find(name).unwrap().model();
    let mut values = model.values(&material());
    values.parameters =
        model.parameter_values(&settings.iter().map(|it| (it.0.to_owned(), ParameterValue::Number(it.1))).collect());
    for step in 0..60 {
        let (i, o, phi_i) = (0.1 + 0.27 * (step % 6) as f32, 0.2 + 0.3 * (step % 5) as f32, 1.7 * step as f32);
        let phi_o = phi_i + [3.0, 2.6, 1.4, 0.3][step % 4];
        let (l, v) = (polar(i, phi_i), polar(o, phi_o));
        let half = (l + v).normalize();
        let at = Angles {
            i,
            o,
            phi_i,
            phi_o,
            h: half.truncate().length().asin(),
            phi_h: half.y.atan2(half.x),
            d: l.dot(half).acos(),
        };
        let found = model.evaluate(&values, &Directions::local(l, v)) / (PI * l.z);
        assert_near(found, Vec3::splat(formula(at)), &format!("{name} at {at:?}"));
    }
}

fn schlick(f0: f32, angle: f32) -> f32 {
    f0 + (1.0 - f0) * (1.0 - angle.cos()).powi(5)
}

/// cos²φ/a² + sin²φ/b².
fn ellipse(phi: f32, a: f32, b: f32) -> f32 {
    (phi.cos() / a).powi(2) + (phi.sin() / b).powi(2)
}

fn ggx(at: Angles, a: f32, b: f32) -> f32 {
    1.0 / (PI * a * b * at.h.cos().powi(4) * (1.0 + at.h.tan().powi(2) * ellipse(at.phi_h, a, b)).powi(2))
}

fn lambda(theta: f32, phi: f32, a: f32, b: f32) -> f32 {
    ((1.0 + ellipse(phi, a.recip(), b.recip()) * theta.tan().powi(2)).sqrt() - 1.0) / 2.0
}

#[test]
fn the_matte_models_follow_their_papers() {
    assert_brdf("lambert", &[], |_| 0.7 / PI);
    assert_brdf("minnaert", &[("k", 0.7)], |at| 0.7 / PI * (at.i.cos() * at.o.cos()).powf(-0.3));
    assert_brdf("oren-nayar", &[("sigma", 0.6)], |at| {
        let (a, b) = (1.0 - 0.5 * 0.36 / (0.36 + 0.33), 0.45 * 0.36 / (0.36 + 0.09));
        0.7 / PI * (a + b * (at.phi_o - at.phi_i).cos().max(0.0) * at.i.max(at.o).sin() * at.i.min(at.o).tan())
    });
    assert_brdf("sheen", &[], |at| {
        let (i, o) = (at.i.cos(), at.o.cos());
        0.7 / PI + 0.6 * 4.5 * at.h.sin().powf(2.5) / (2.0 * PI) / (4.0 * (i + o - i * o))
    });
}

#[test]
fn the_glossy_models_follow_their_papers() {
    assert_brdf("normalised-phong", &[], |at| {
        let cosine = at.i.cos() * at.o.cos() - at.i.sin() * at.o.sin() * (at.phi_o - at.phi_i).cos();
        0.7 / PI + 0.5 * 11.0 / (2.0 * PI) * cosine.max(0.0).powi(9)
    });
    assert_brdf("ward", &[], |at| {
        let lobe = (-at.h.tan().powi(2) * ellipse(at.phi_h, 0.15, 0.4)).exp() / (4.0 * PI * 0.15 * 0.4);
        0.7 / PI + 0.5 * lobe / (at.i.cos() * at.o.cos()).sqrt()
    });
    assert_brdf("ashikhmin-shirley", &[], |at| {
        let lobe = at.h.cos().powf(200.0 * at.phi_h.cos().powi(2) + 20.0 * at.phi_h.sin().powi(2));
        let specular = (201.0_f32 * 21.0).sqrt() / (8.0 * PI) * lobe / (at.d.cos() * at.i.min(at.o).cos());
        let through = |angle: f32| 1.0 - (1.0 - angle.cos() / 2.0).powi(5);
        specular * schlick(0.16, at.d) + 28.0 * 0.7 / (23.0 * PI) * 0.84 * through(at.i) * through(at.o)
    });
    assert_brdf("anisotropic-ggx", &[], |at| {
        let masking = 1.0 / (1.0 + lambda(at.i, at.phi_i, 0.1, 0.35) + lambda(at.o, at.phi_o, 0.1, 0.35));
        0.75 * 0.7 / PI + 0.25 * ggx(at, 0.1, 0.35) * masking * schlick(0.16, at.d) / (4.0 * at.i.cos() * at.o.cos())
    });
    assert_brdf("toon", &[], |at| {
        let highlight = if at.h.cos().powi(9) > 0.5 { 0.5 } else { 0.0 };
        (0.7 * (3.0 * at.i.cos()).ceil() / 3.0 + highlight) / (PI * at.i.cos())
    });
}

#[test]
fn burleys_model_follows_its_paper() {
    let settings =
        [("metallic", 0.3), ("anisotropic", 0.5), ("sheen", 0.4), ("clearcoat", 0.8), ("clearcoat_gloss", 0.0)];
    assert_brdf("burley", &settings, |at| {
        let retro = |angle: f32| 1.0 + (0.5 + at.d.cos().powi(2) - 1.0) * schlick(0.0, angle);
        let diffuse = 0.7 / PI * retro(at.i) * retro(at.o) + 0.4 * schlick(0.0, at.d);
        let masking = |a, b| {
            1.0 / ((1.0 + lambda(at.i, at.phi_i, a, b))
                * (1.0 + lambda(at.o, at.phi_o, a, b))
                * 4.0
                * at.i.cos()
                * at.o.cos())
        };
        let (a, b) = (0.25 / 0.55_f32.sqrt(), 0.25 * 0.55_f32.sqrt());
        let coat = -0.99 / (PI * 0.01_f32.ln() * (1.0 - 0.99 * at.h.cos().powi(2)));
        0.7 * diffuse
            + ggx(at, a, b) * masking(a, b) * schlick(0.7 * 0.04 + 0.3 * 0.7, at.d)
            + 0.2 * coat * masking(0.25, 0.25) * schlick(0.04, at.d)
    });
}

#[test]
fn every_entry_has_a_title_and_a_summary() {
    for entry in library::LIBRARY.iter().chain(&library::CLASSIC) {
        assert!(!entry.summary().is_empty() && entry.model().operations() > 0, "{}", entry.file);
        assert!(library::find(&entry.name().to_uppercase().replace('-', "_")).is_some());
    }
}
