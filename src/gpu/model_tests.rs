//! Lighting models from files, on a real device against the interpreter: the library, and generated programs.

use glam::{Vec2, Vec3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use wgpu::BufferUsages;

use super::device::Device;
use crate::brdf::{Directions, FileModel, WGSL_PRELUDE, library};
use crate::scene::Material;

const POINTS: usize = 64;

fn directions() -> Vec<Directions> {
    let direction = |height: f32, turn: f32| (Vec2::from_angle(turn) * (1.0 - height * height).sqrt()).extend(height);
    let pair = |at: f32| {
        (direction(0.1 + 0.0137 * at, 2.4 * at), direction(0.1 + 0.88 * (0.618 * at).fract(), 1.1 * at + 1.0))
    };
    (0..POINTS).map(|at| pair(at as f32)).map(|(l, v)| Directions::local(l, v)).collect()
}

/// The bracket for the default material, from a compute shader.
fn on_device(model: &FileModel, directions: &[Directions]) -> Vec<Vec3> {
    let (device, values) = (Device::shared().unwrap(), model.values(&Material::DEFAULT));
    let settings: String = values
        .parameters
        .iter()
        .enumerate()
        .map(|(at, it)| format!("p[{at}] = vec4f({:?}, {:?}, {:?}, 0);", it.x, it.y, it.z))
        .collect();
    let source = format!(
        "{WGSL_PRELUDE}{}
        @group(0) @binding(0) var<storage, read_write> data: array<vec4f>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {{
            var p: array<vec4f, 32>; {settings}
            let material = ModelMaterial(vec3f(0.7), vec3f(0.5), 32, 0.25, 0.15, vec3f(0.16), 1.5);
            let color = bracket(data[2 * id.x].xyz, data[2 * id.x + 1].xyz, vec3f(0, 0, 1), vec3f(1, 0, 0), vec3f(0, 1, 0), material, p);
            data[2 * id.x] = vec4f(color, 0);
        }}",
        model.wgsl("")
    );
    let run = || {
        let module = device.wgpu.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        });
        let pipeline = device.wgpu.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: None,
            layout: None,
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        let inputs: Vec<_> = directions.iter().flat_map(|it| [it.l.extend(0.0), it.v.extend(0.0)]).collect();
        let data = device.buffer(&inputs, BufferUsages::STORAGE | BufferUsages::COPY_SRC)?;
        let copy = device.buffer(&inputs, BufferUsages::MAP_READ | BufferUsages::COPY_DST)?;
        let mut encoder = device.wgpu.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &device.bind(&pipeline.get_bind_group_layout(0), &[data.as_entire_binding()]), &[]);
        pass.dispatch_workgroups(directions.len() as u32, 1, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(&data, 0, &copy, 0, None);
        device.queue.submit([encoder.finish()]);
        copy.map_async(wgpu::MapMode::Read, .., |_| {});
        device.wait()?;
        Ok(bytemuck::pod_collect_to_vec::<u8, f32>(&copy.get_mapped_range(..)))
    };
    device.guarded(run).unwrap().chunks(8).map(Vec3::from_slice).collect()
}

/// The points at which the two differ, with both results.
fn differences(model: &FileModel) -> Vec<(Vec3, Vec3)> {
    let cpu = model.evaluate_all(&model.values(&Material::DEFAULT), &directions());
    let differs = |(a, b): &(Vec3, Vec3)| {
        !(a.abs_diff_eq(*b, 1e-3 * a.abs().max_element().max(1.0)) || (a.is_nan() && b.is_nan()))
    };
    cpu.into_iter().zip(on_device(model, &directions())).filter(differs).collect()
}

#[test]
fn the_library_agrees() {
    for entry in library::LIBRARY.iter().chain(&library::CLASSIC) {
        assert_eq!(differences(&entry.model()), [], "{}", entry.file);
    }
}

#[test]
fn a_loop_that_is_endless_in_a_few_directions_ends_on_the_device_too() {
    let code = "vec3 shade(vec3 L, vec3 V, vec3 N) { float x = 0.0; while (x < 1.0) x += abs(L.z - 0.1) < 1e-4 ? 0.0 : 0.3; return vec3(x); }";
    let found = on_device(&FileModel::parse(code.as_bytes(), "a.glsl").unwrap(), &directions());
    assert!(found[0].is_nan() && found[1].abs_diff_eq(Vec3::splat(1.2), 1e-5), "{found:?}");
}

/// Puts `parts` in place of the `#`s of one of `forms`.
fn filled(forms: &'static [&str], part: BoxedStrategy<String>) -> impl Strategy<Value = String> {
    let fill = |(form, parts): (&str, [String; 3])| {
        parts.iter().fold(form.to_owned(), |text, part| text.replacen('#', part, 1))
    };
    (prop::sample::select(forms), [part.clone(), part.clone(), part]).prop_map(fill)
}

/// A float expression. Each function is kept within its domain, outside which WGSL promises nothing.
fn expression() -> BoxedStrategy<String> {
    const LEAVES: &[&str] = &[
        "L.x",
        "V.y",
        "dot(L, V)",
        "a",
        "b",
        "c.y",
        "k",
        "0.37",
        "(-1.3)",
        "material.f0.g",
        "t[n & 3]",
        "float(n % 5)",
    ];
    const FORMS: &[&str] = &[
        "(# + #)",
        "(# - #)",
        "(# * #)",
        "(# / (1.0 + abs(#)))",
        "min(#, #)",
        "max(#, #)",
        "mix(#, #, 0.3)",
        "sin(#)",
        "cos(#)",
        "tanh(#)",
        "exp(-abs(#))",
        "exp2(min(#, 2.0))",
        "log(1.0 + abs(#))",
        "sqrt(0.1 + abs(#))",
        "pow(0.2 + abs(#), cos(#))",
        "pow(sin(#), float(n & 3) + 1.0)",
        "acos(0.9 * sin(#))",
        "atan(#, 0.5 + abs(#))",
        "smoothstep(-1.0, 1.0, #)",
        "floor(# + 0.123)",
        "(# < # + 0.011 ? # : a)",
        "length(vec2(#, #))",
        "normalize(vec3(#, #, 1.0)).y",
        "reflect(vec3(#), V).z",
        "cross(c, vec3(#, #, #)).x",
        "(mat2(#, #, #, 1.0) * V.xy).y",
        "helper(#, #)",
    ];
    prop::sample::select(LEAVES).prop_map(str::to_owned).prop_recursive(3, 8, 3, |inner| filled(FORMS, inner)).boxed()
}

fn statements() -> impl Strategy<Value = String> {
    const SIMPLE: &[&str] = &[
        "a = sin(#);",
        "b += 0.2 * cos(#);",
        "c.zx = cos(vec2(#, #));",
        "t[n & 3] = sin(#);",
        "n = (n * 3 + int(2.9 * sin(#))) & 63;",
        "if (sin(#) > 0.81) return c + a;",
        "if (sin(#) > 0.41) break;",
        "if (sin(#) > 0.41) continue;",
        "swap(a, b);",
    ];
    const COMPOUND: &[&str] = &[
        "# # #",
        "if (a < b + 0.013) { # } else { # # }",
        "for (int i = 0; i < 3; i++) { # # }",
        "for (int j = 0; j < int(4.0 * V.z); j++) { # b += 0.1 * float(j); # }",
        "switch (n & 3) { case 0: { # } case 1: { # } break; default: { # } }",
    ];
    filled(SIMPLE, expression()).prop_recursive(3, 12, 3, |inner| filled(COMPOUND, inner))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 64, ..Default::default() })]

    #[test]
    fn generated_programs_agree(first in statements(), second in statements(), last in expression()) {
        let code = format!(
            "uniform float k = 0.6;
            float helper(float x, float y) {{ if (x > 0.21) return y; return x * k; }}
            void swap(inout float x, inout float y) {{ float z = x; x = y; y = z; }}
            vec3 shade(vec3 L, vec3 V, vec3 N) {{
                float a = L.y, b = V.x, t[4]; vec3 c = L; int n = int(9.0 * L.z);
                for (int turn = 0; turn < 2; turn++) {{ {first} {second} }}
                return c + vec3(a + t[1], b, {last});
            }}"
        );
        let wrong = differences(&FileModel::parse(code.as_bytes(), "a.glsl").unwrap());
        // Rounding may tip one comparison the other way.
        prop_assert!(wrong.len() <= 1, "{wrong:?} in {code}");
    }
}
