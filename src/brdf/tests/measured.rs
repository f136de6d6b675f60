//! Files made here, from tables whose lookup can be worked out by hand.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Quat, Vec3, vec3};

use super::{assert_near, polar};
use crate::brdf::{Directions, FileModel};
use crate::scene::Material;

fn brdf(model: &FileModel, l: Vec3, v: Vec3) -> Vec3 {
    let turn = Quat::from_rotation_x(2.0) * Quat::from_rotation_z(0.4);
    let [l, v, n, x, y] = [l, v, Vec3::Z, Vec3::X, Vec3::Y].map(|it| turn * it);
    model.evaluate(&model.values(&Material::DEFAULT), &Directions { l, v, n, x, y }) / (PI * n.dot(l))
}

/// An RGL file whose visible normals have the density 2x, so that its warp is (x², y). Its red is the warp's first
/// coordinate, its green the second, and its blue the slice's number.
pub fn rgl() -> Vec<u8> {
    let slice = |number: f32| [[0.0, 1.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0], [number; 4]].concat();
    let fields: [(&str, &[u64], Vec<f32>); 7] = [
        ("phi_i", &[1], vec![0.0]),
        ("theta_i", &[2], vec![0.0, 1.5]),
        ("ndf", &[2, 2], vec![6.0; 4]),
        ("sigma", &[2, 2], vec![0.5; 4]),
        ("vndf", &[1, 2, 2, 2], vec![0.0, 3.0, 0.0, 3.0, 0.0, 7.0, 0.0, 7.0]),
        ("rgb", &[1, 2, 3, 2, 2], [slice(0.0), slice(1.0)].concat()),
        ("jacobian", &[1], vec![f32::from_bits(1)]),
    ];
    let (mut file, mut data) = (b"tensor_file\0\x01\0\x07\0\0\0".to_vec(), Vec::new());
    for (name, shape, values) in fields {
        file.extend((name.len() as u16).to_le_bytes().into_iter().chain(name.bytes()));
        file.extend((shape.len() as u16).to_le_bytes().into_iter().chain([if name == "jacobian" { 1 } else { 10 }]));
        file.extend([512 + data.len() as u64].iter().chain(shape).flat_map(|it| it.to_le_bytes()));
        data.extend(values.iter().flat_map(|it| it.to_le_bytes()).take(if name == "jacobian" {
            1
        } else {
            usize::MAX
        }));
    }
    file.resize(512, 0);
    [file, data].concat()
}

#[test]
fn an_rgl_file_is_warped_blended_and_scaled() {
    let model = FileModel::parse(&rgl(), "a_rgb.bsdf").unwrap();
    for (l, eye, turn) in [(polar(0.9, 2.0), 0.6, 0.5), (polar(0.3, -1.0), 1.2, 1.0)] {
        let v = polar(eye, turn);
        let h = (l + v).normalize();
        let warped = vec3(h.z.acos() / FRAC_PI_2, (h.y.atan2(h.x) - turn + PI) / (2.0 * PI), eye / 1.5);
        assert_near(brdf(&model, l, v), warped * 6.0 / (4.0 * 0.5) / l.z, "RGL");
    }
    assert_eq!(brdf(&model, polar(0.5, 0.0), polar(1.7, 0.0)), Vec3::ZERO);
}

#[test]
fn a_measured_file_that_is_cut_short_is_an_error() {
    let file = rgl();
    for length in 0..file.len() {
        let error = FileModel::parse(&file[..length], "a.bsdf").unwrap_err().to_string();
        assert!(error.starts_with("a.bsdf: it is"), "{error}");
    }
}

#[test]
fn a_merl_file_is_indexed_by_half_and_difference_angles() {
    // Each colour plane holds one of the three indices.
    let planes: [fn(usize) -> usize; 3] = [|at| at / (90 * 180), |at| at / 180 % 90, |at| at % 180];
    let mut file: Vec<u8> = [90_i32, 90, 180].iter().flat_map(|it| it.to_le_bytes()).collect();
    for plane in planes {
        (0..90 * 90 * 180).for_each(|at| file.extend_from_slice(&(1500.0 * plane(at) as f64).to_le_bytes()));
    }
    let model = FileModel::parse(&file, "a.binary").unwrap();
    for (phi_d, index) in [(50.5_f32, 50.0), (-50.5, 129.0)] {
        let turn = Quat::from_rotation_z(1.0) * Quat::from_rotation_y(FRAC_PI_2 * (40.5_f32 / 90.0).powi(2));
        let [l, v] = [0.0, PI].map(|side| turn * polar(30.5_f32.to_radians(), phi_d.to_radians() + side));
        assert_near(brdf(&model, l, v), vec3(40.0, 30.0 * 1.15, index * 1.66), "MERL");
    }
    assert!(FileModel::parse(&file[..file.len() - 8], "a.binary").unwrap_err().message.contains("cut short"));
}
