use super::shape::{Lobe, half_and_difference, slice};
use super::*;
use crate::brdf::library;
use crate::scene::Material;

fn brdf_model(body: &str) -> FileModel {
    FileModel::parse(format!("vec3 brdf(vec3 L, vec3 V, vec3 N) {{ {body} }}").as_bytes(), "a.glsl").unwrap()
}

fn report(model: &FileModel) -> Report {
    examine(model, &white_materials(model, &model.values(&Material::DEFAULT)))
}

fn broken(model: &FileModel) -> Vec<Law> {
    report(model).findings.iter().filter(|it| !it.holds).map(|it| it.law).collect()
}

#[test]
fn a_white_lambertian_surface_returns_all_light_at_every_angle() {
    let report = report(&library::find("lambert").unwrap().model());
    assert!(report.findings.iter().all(|it| it.holds), "{report:?}");
    assert!(report.furnace[0].1.iter().all(|it| it.color.abs_diff_eq(Vec3::ONE, 2e-3)), "{report:?}");
}

#[test]
fn the_furnace_finds_a_highlight_of_any_width() {
    // Head on, (n + 2)/2π · cosⁿ integrates to exactly 1. A very narrow one returns cos θ.
    let model = library::find("normalised-phong").unwrap().model();
    for (shininess, angle, expected) in [(1.0, 0.0, 1.0), (50.0, 0.0, 1.0), (1e4, 0.0, 1.0), (1e4, 60.0, 0.5)] {
        let values =
            model.values(&Material { diffuse: Vec3::ZERO, specular: Vec3::ONE, shininess, ..Material::DEFAULT });
        let found = furnace::albedo(&model, &values, polar(angle, 20.0)).x;
        assert!((found - expected).abs() < 4e-3, "{found} for {shininess} at {angle}");
    }
}

#[test]
fn each_law_is_broken_alone() {
    for (body, law) in [
        ("return vec3(0.1 * dot(N, L));", Law::Reciprocity),
        ("return material.diffuse;", Law::Energy),
        ("return vec3(0.1 * dot(L, V));", Law::NotNegative),
        ("return vec3(0.1 * sqrt(dot(L, V)));", Law::Finite),
    ] {
        assert_eq!(broken(&brdf_model(body)), [law], "{body}");
    }
}

#[test]
fn the_worst_directions_are_where_the_formula_says() {
    let [_, energy, ..] = report(&brdf_model("return vec3(0.1 / dot(N, V));")).findings;
    // The albedo is 0.1 π / cos 85°.
    assert!(energy.text.contains("up to 360%") && energy.text.contains("θ 85°"), "{}", energy.text);
    let [_, _, negative, _] = report(&brdf_model("return vec3(0.1 * dot(L, V));")).findings;
    assert!(negative.worst.is_some_and(|it| it.l.dot(it.v) < -0.99) && negative.text.contains("-0.1,"), "{negative:?}");
    let [.., finite] = report(&brdf_model("return abs(normalize(L - N * dot(N, L))) * 0.1;")).findings;
    assert!(finite.worst.is_some_and(|it| it.l == Vec3::Z), "{finite:?}");
}

#[test]
fn the_physical_models_of_the_library_are_reciprocal_and_all_are_finite() {
    for entry in library::LIBRARY.iter().chain(&library::CLASSIC) {
        let broken = broken(&entry.model());
        let is_empirical = ["toon", "phong", "blinn-phong"].contains(&entry.name());
        assert_eq!(broken.contains(&Law::Reciprocity), is_empirical, "{}", entry.name());
        assert!(!broken.contains(&Law::Finite) && !broken.contains(&Law::NotNegative), "{}", entry.name());
        let conserves = ["lambert", "normalised-phong", "anisotropic-ggx", "cook-torrance"].contains(&entry.name());
        assert!(!(conserves && broken.contains(&Law::Energy)), "{}", entry.name());
    }
}

#[test]
fn the_lobe_peaks_in_the_mirror_direction_and_stays_above_the_surface() {
    let model = library::find("normalised-phong").unwrap().model();
    let lobe = Lobe::new(&model, &model.values(&Material::DEFAULT), polar(50.0, 30.0));
    let (direction, peak) = lobe.points.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!(direction.abs_diff_eq(polar(50.0, 210.0), 2e-3) && (peak - (0.7 + 0.5 * 17.0) / PI).abs() < 1e-3);
    assert!(lobe.points.iter().all(|(it, _)| it.z > 0.0 && it.is_normalized()));
    assert_eq!(Lobe::cells().flatten().max(), Some(lobe.points.len() - 1));
}

#[test]
fn the_slice_has_the_half_angle_across_and_the_difference_angle_up() {
    let Directions { l, v, .. } = half_and_difference(0.3, 0.7);
    assert!(((l + v).angle_between(Vec3::Z) - 0.3).abs() < 1e-3 && (l.angle_between(v) - 1.4).abs() < 1e-3);
    let model = brdf_model("vec3 H = normalize(L + V); return vec3(acos(dot(N, H)), acos(dot(L, H)), 0) / PI;");
    let corner = slice(&model, &model.values(&Material::DEFAULT), 9).at(0, 0);
    assert!(corner.abs_diff_eq(Vec3::new(5_f32.to_radians(), 85_f32.to_radians(), 0.0), 1e-3), "{corner}");
}
