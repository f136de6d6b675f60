use super::*;

/// Six patterns of bytes: a gradient, the same with tiles, noise, a chessboard, black, and a few green points.
fn pattern(kind: usize, size: UVec2) -> Picture {
    let color = |x: u32, y: u32| match kind {
        0 => [x * 6, y * 2, 90],
        1 => [x * 6 + (x / 5 + y / 7) % 2 * 30, y * 2, 100],
        2 => [x * x * 7 + y * 13, x * y * 5 + 31, x * 3 + y * y * 11],
        3 => [(x / 8 + y / 8) % 2 * 255; 3],
        4 => [0; 3],
        _ => [0, u32::from(x == 20 && y.is_multiple_of(9)) * 255, 3],
    };
    let pixel = |index| Vec3::from(color(index % size.x, index / size.x).map(|byte| (byte % 256) as f32 / 255.0));
    Picture { size, pixels: (0..size.x * size.y).map(pixel).collect() }
}

/// The expected values are those of NVIDIA's `flip-evaluator` 1.7, in its LDR and HDR modes.
#[test]
fn flip_agrees_with_its_authors_package() {
    for (kinds, size, low_range, high_range) in [
        ([0, 1], (40, 110), 0.23755, Some(0.38323)),
        ([0, 2], (40, 110), 0.81618, Some(0.92491)),
        ([2, 3], (33, 17), 0.84392, Some(0.86477)),
        ([3, 4], (33, 17), 0.87975, Some(0.87975)),
        ([4, 5], (40, 30), 0.05965, None),
        ([0, 2], (3, 2), 0.3237, Some(0.99331)),
    ] {
        let mut pictures = kinds.map(|kind| pattern(kind, size.into()));
        let flip = Difference::between(&pictures[0], &pictures[1], Encoding::Linear).unwrap().flip;
        assert!((flip - low_range).abs() < 1e-3, "{kinds:?}: {flip}");
        pictures.iter_mut().flat_map(|it| &mut it.pixels).for_each(|pixel| *pixel = 20.0 * pixel.powf(3.0));
        let flip = Difference::new(pictures.each_ref(), Scale::Linear).flip;
        assert!(high_range.map_or(flip > 0.0, |expected| (flip - expected).abs() < 1e-3), "HDR {kinds:?}: {flip}");
    }
}

#[test]
fn one_wrong_channel_gives_the_textbook_measures() {
    let black = Picture::filled(UVec2::new(3, 1), Vec3::ZERO);
    let mut other = black.clone();
    other.pixels[1].y = 0.6;
    let difference = Difference::between(&black, &other, Encoding::Linear).unwrap();
    let found = [difference.mae, difference.rmse, difference.max, difference.psnr().unwrap()];
    assert!(found.iter().zip([0.6 / 9.0, 0.2, 0.6, 13.9794]).all(|(a, b)| (a - b).abs() < 1e-5), "{found:?}");
    let map = difference.map(Metric::Absolute, 2.0);
    assert_eq!([map[(0, 0)].0, map[(1, 0)].0], [[0; 3], ramp(1.0)]);
    assert_eq!(legend(2.0)[4], (1.0, "0.5".to_owned()));
}

#[test]
fn pictures_are_compared_as_they_are_shown() {
    let flat = |level| Picture::filled(UVec2::ONE, Vec3::splat(level));
    let between = |a, b| Difference::between(&flat(a), &flat(b), Encoding::Srgb).unwrap();
    assert_eq!((between(1.0, 7.0).psnr(), between(0.0, f32::NAN).flip), (None, 0.0));
    assert!((between(0.0, 0.5).mae - 188.0 / 255.0).abs() < 1e-6);
    assert!(Difference::between(&flat(0.0), &pattern(0, UVec2::new(2, 1)), Encoding::Srgb).is_err());
}

#[test]
fn the_ramp_grows_ever_lighter() {
    let lightness = |step: u8| crate::analysis::luminance(ramp(f32::from(step) / 20.0).map(f32::from).into());
    assert!((0..20).all(|step| lightness(step) < lightness(step + 1)));
}
