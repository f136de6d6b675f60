//! The tracers from the command line.

use crate::support::Sandbox;

/// One convex object, so that nothing is shadowed or lit at second hand, under each kind of light that is a point.
const DIRECT: &str = r#"(
    version: 1, ambient: (0, 0, 0), camera: (position: (0, 0, 4), projection: Perspective(fov_y: 18)),
    materials: {"m": (diffuse: (0.6, 0.3, 0.1), roughness: 0.4, specular_weight: 0.5, f0: (0.9, 0.5, 0.2))},
    objects: [(shape: Sphere(segments: 200), material: "m", scale: (1.3, 1.1, -1), rotation: (0, 20, 30))],
    lights: [
        (kind: Point, position: (3, 1, 4), attenuation: (0.5, 0.1, 0.1)),
        (kind: Directional, direction: (1, -1, -2), intensity: 0.3),
        (kind: Spot(angle: 80, exponent: 6), position: (0, -3, 4), direction: (0, 1, -1), intensity: 0.4),
    ],
    views: [(lighting: CookTorrance)],
)"#;

#[test]
fn direct_light_agrees_between_gpu_ray_and_path() {
    let sandbox = Sandbox::new();
    sandbox.write("scene.ron", DIRECT);
    let [gpu, ray, path] = [("gpu", 1), ("ray", 1), ("path", 64)].map(|(renderer, samples)| {
        sandbox.run(&format!("render scene.ron -o a.png --size 64x64 --renderer {renderer} --samples {samples}")).ok();
        sandbox.image("a.png").into_raw()
    });
    assert!(ray.iter().any(|&level| level > 150));
    for other in [gpu, path] {
        let worst = ray.iter().zip(other).map(|(a, b)| a.abs_diff(b)).max();
        assert!(worst <= Some(1), "{worst:?}");
    }
}

#[test]
fn the_seed_alone_decides_the_bytes() {
    let sandbox = Sandbox::new();
    sandbox.copy("scenes/cornell.ron", "scene.ron");
    let file = |flags: &str| {
        sandbox.run(&format!("render scene.ron -o a.exr --view 1 --size 50x37 --samples 12 {flags}")).ok();
        std::fs::read(sandbox.path("a.exr")).unwrap()
    };
    let first = file("--seed 7 --threads 1");
    assert!(first == file("--seed 7 --threads 5"));
    assert!(first != file("--seed 8 --threads 1"));
}

#[test]
fn an_exr_is_linear_and_unclamped() {
    let sandbox = Sandbox::new();
    sandbox.write("scene.ron", "(version: 1, background: (0.25, 1, 40))");
    sandbox.run("render scene.ron -o a.exr --renderer ray --size 3x2").ok();
    assert_eq!(image::open(sandbox.path("a.exr")).unwrap().into_rgb32f().get_pixel(2, 1).0, [0.25, 1.0, 40.0]);
    sandbox.run("render scene.ron -o a.bmp --renderer ray").fails(1, &["a.bmp", ".png or .exr"]);
}

#[test]
fn the_cornell_box_bleeds_its_walls_onto_the_ceiling() {
    let sandbox = Sandbox::new();
    sandbox.copy("scenes/cornell.ron", "scene.ron");
    let ceiling = |depth: u32| {
        sandbox.run(&format!("render scene.ron -o a.png --view 1 --size 20x20 --depth {depth}")).ok();
        [4, 15].map(|x| sandbox.image("a.png").get_pixel(x, 2).0)
    };
    assert_eq!(ceiling(1), [[0; 3]; 2]);
    let [left, right] = ceiling(8);
    assert!(left[0] > right[0] && left[1] < right[1], "{left:?} {right:?}");
}
