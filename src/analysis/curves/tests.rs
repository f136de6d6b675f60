use super::*;

/// Each series of `plot` at the sample nearest to `x`.
fn at(plot: &Plot, x: f32) -> Vec<f32> {
    let nearest = (0..plot.xs.len()).min_by(|&a, &b| (plot.xs[a] - x).abs().total_cmp(&(plot.xs[b] - x).abs()));
    plot.series.iter().map(|series| series.values[nearest.unwrap()]).collect()
}

#[track_caller]
fn assert_near(found: &[f32], expected: &[f32], share: f32) {
    let near = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= share * expected + 1e-6);
    assert!(near && found.len() >= expected.len(), "{found:?} is not {expected:?}");
}

#[test]
fn lobes_have_their_textbook_height_in_the_mirror_direction() {
    let material = Material { f0: Vec3::ONE, ..Material::DEFAULT };
    let cook_torrance = 0.75 * 0.35 + 0.25 / (0.15 * 0.15 * 4.0 * 0.5);
    assert_near(
        &at(&Curve::Lobe.plot(&material, &[], &Default::default(), 60.0), 60.0),
        &[0.85, 0.85, cook_torrance],
        1e-3,
    );
}

#[test]
fn fall_off_follows_each_panes_exponent() {
    let views = [View { lighting: Lighting::BlinnPhong, exponent_scale: 4.0, ..View::default() }];
    let plot = Curve::Falloff.plot(&Material { shininess: 8.0, ..Material::DEFAULT }, &views, &Default::default(), 0.0);
    let cos = |degrees: f32| degrees.to_radians().cos();
    assert_near(&at(&plot, 22.5), &[cos(22.5).powi(8), cos(11.25).powi(32)], 1e-4);
    assert_eq!(plot.series[1].name, "Blinn-Phong, n = 32");
}

#[test]
fn d_g_and_f_have_their_known_values() {
    let material = Material { roughness: 0.5, f0: Vec3::splat(0.04), ..Material::DEFAULT };
    assert_near(
        &at(&Curve::Distribution.plot(&material, &[], &Default::default(), 0.0), 0.0),
        &[4.0 / PI, 4.0 / PI, 17.0 / PI],
        1e-4,
    );
    // Glass at 60° reflects 0.1766 of one polarisation and 0.0018 of the other.
    assert_near(&at(&Curve::Fresnel.plot(&material, &[], &Default::default(), 0.0), 60.0), &[0.0892, 0.07], 1e-3);
    let smith = 2.0 / (1.0 + 1.75_f32.sqrt());
    let g = at(&Curve::Masking.plot(&material, &[], &Default::default(), 60.0), 60.0);
    assert_near(&[g[0], g[2]], &[1.0, smith * smith], 1e-4);
}

#[test]
fn phong_gives_back_more_than_it_receives() {
    for shininess in [1.0, 32.0, 5000.0] {
        let material = Material { shininess, diffuse: Vec3::ZERO, specular: Vec3::ONE, ..Material::DEFAULT };
        // Head on, the lobe's integral is 2/(n + 2).
        assert_near(
            &at(&Curve::Energy.plot(&material, &[], &Default::default(), 0.0), 0.0),
            &[2.0 / (shininess + 2.0)],
            0.01,
        );
    }
    let plot = Curve::Energy.plot(&Material { shininess: 4.0, ..Material::DEFAULT }, &[], &Default::default(), 0.0);
    assert!(at(&plot, 85.0)[0] > 1.1 && plot.series[2].values.iter().all(|&share| share < 1.0));
}

#[test]
fn energy_agrees_with_a_plain_sum_over_the_hemisphere() {
    let material = Material { diffuse: Vec3::ZERO, roughness: 0.3, ..Material::DEFAULT };
    let plot = Curve::Energy.plot(&material, &[], &Default::default(), 0.0);
    for incidence in [45.0, 85.0] {
        let sum = |&lighting: &Lighting| {
            let (reflector, l) =
                (Reflector::new(&material, &view_showing(lighting, &[]), &Default::default()), toward(-incidence));
            let eyes = midpoints(200).flat_map(|z| {
                midpoints(400).map(move |turn| (glam::Vec2::from_angle(PI * turn) * (1.0 - z * z).sqrt()).extend(z))
            });
            eyes.map(|v| reflector.highlight(NORMAL, l, v).x * v.z).sum::<f32>() * 2.0 / (80_000.0 * l.z)
        };
        assert_near(&at(&plot, incidence), &Lighting::ALL.iter().map(sum).collect::<Vec<_>>(), 0.02);
    }
}

#[test]
fn a_smooth_perfect_reflector_returns_everything() {
    let mirror = Material { specular_weight: 1.0, f0: Vec3::ONE, roughness: 0.0, ..Material::DEFAULT };
    assert_near(&Curve::Energy.plot(&mirror, &[], &Default::default(), 0.0).series[2].values, &[1.0; 35], 0.02);
}

#[test]
fn attenuation_is_capped_and_then_falls() {
    let light = Light { attenuation: vec3(0.0, 0.5, 0.0), ..Light::new(LightKind::Point) };
    let plot = attenuation(&light, 10.0);
    assert_near(&at(&plot, 0.0), &[1.0, 1.0], 0.0);
    assert_near(&at(&plot, 10.0), &[0.2, 0.01], 1e-4);
}
