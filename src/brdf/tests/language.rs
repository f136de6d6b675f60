use std::collections::BTreeMap;
use std::f32::consts::PI;

use glam::{Vec3, vec3};

use super::{AT, assert_near, parse, polar, shade, value};
use crate::brdf::{Directions, Field, FileModel, ParameterKind, library};
use crate::scene::{Material, ParameterValue};

#[test]
fn every_form_of_lambert_gives_the_same_bracket() {
    for (name, code) in [
        ("a.glsl", "vec3 shade(vec3 L, vec3 V, vec3 N) { return material.diffuse * dot(N, L); }"),
        ("a.GLSL", "vec3 brdf(in vec3 l, const in vec3 v, vec3 n, vec3 X, vec3 Y) { return material.diffuse / PI; }"),
        (
            "a.glsl",
            "#version 300 es\nprecision highp float;\n#define PI 3.14159265\n#define OVER(a, b) ((a) / (b))\n\
                    highp vec3 brdf(vec3 L, vec3 V, vec3 N) { return OVER(material.diffuse, PI); }",
        ),
        (
            "a.glsl",
            "#ifdef GL_ES\nprecision mediump float;\n#endif\nconst float PI = acos(-1.0);\nconst float INV = 1 / PI;\n\
                    vec3 brdf(vec3 L, vec3 V, vec3 N) { return material.diffuse * INV; } // no last line end",
        ),
        (
            "a.glsl",
            "float cosine(vec3 a, vec3 b);\nvec3 shade(vec3 L, vec3 V, vec3 N) { return vec3(.7f) * cosine(N, L); }\n\
                    float cosine(vec3 a, vec3 b) { return max(dot(a, b), 0); }",
        ),
        ("a.wgsl", "fn shade(L: vec3f, V: vec3f, N: vec3f) -> vec3f { return material.diffuse * dot(N, L); }"),
        (
            "a.wgsl",
            "const PI = 3.14159265;\nfn brdf(L: vec3<f32>, V: vec3f, N: vec3f, X: vec3f, Y: vec3f) -> vec3f { return vec3(0.7 / PI); }",
        ),
        (
            "a.brdf",
            "analytic\n::begin parameters\nfloat r 0 1 .7\n::end parameters\n::begin shader\n# a comment\n\
                    vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) { return vec3(r / 3.14159265); }\n",
        ),
    ] {
        assert_near(value(&parse(name, code)), Vec3::splat(0.7 * 0.8), code);
    }
}

#[test]
fn text_is_read_as_people_save_it() {
    let code = format!("// Fresnel, café\n{}", shade("\treturn\u{a0}vec3(1, 2, 3);"));
    let utf16 =
        |mark: &str, order: fn(u16) -> [u8; 2]| format!("{mark}{code}").encode_utf16().flat_map(order).collect();
    let files: [Vec<u8>; 7] = [
        format!("\u{feff}{code}").into(),
        code.replace('\n', "\r\n").into(),
        code.replace('\n', "\r").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        code.chars().map(|letter| letter as u8).collect(),
    ];
    for bytes in files {
        let model = FileModel::parse(&bytes, "a.glsl").unwrap();
        assert_eq!((value(&model), model.code()), (vec3(1.0, 2.0, 3.0), Some(&code[..])));
    }
}

#[test]
fn statements_and_types_mean_what_glsl_says() {
    let helpers = "struct Pair { float a; vec2 b; }; float total = 1.0;\n\
                   void twice(inout float x, out float old) { old = x; x *= 2.0; total += 1.0; }\n\
                   float pick(float x) { return 1.0; } float pick(vec3 x) { return 2.0; }\n\
                   float root(float x) { for (int i = 0; i < 99; i++) { if (float(i * i) >= x) return float(i); } return -1.0; }\n";
    for (body, expected) in [
        ("float x = L.x, old; twice(x, old); return vec3(x, old, total);", [1.2, 0.6, 2.0]),
        ("return vec3(pick(L.x), pick(L), root(50.0 * L.z));", [1.0, 2.0, 7.0]),
        ("Pair p = Pair(L.x, V.yz); p.b.y += 1.0; return vec3(p.a, p.b);", [0.6, 0.8, 1.6]),
        (
            "float a[3] = float[3](1., 2., 3.); int i = int(L.z * 2.0); a[i] = 9.0; return vec3(a[0], a[1], a[i + 1]);",
            [1.0, 9.0, 3.0],
        ),
        ("vec3 c = L; c.zx = V.yz; c.g--; return c.bgr;", [0.8, -1.0, 0.6]),
        (
            "float s = 0.0; for (int i = 0; i < 9; ++i) { if (i == 2) continue; if (i > 4) break; s += i * L.x; } return vec3(s);",
            [4.8; 3],
        ),
        ("int n = 0; for (int i = 0; i < 3; i++) for (int j = 0; j <= i; j++) n += j + 1; return vec3(n);", [10.0; 3]),
        (
            "float x = max(L.x, 0.1); int n = 0; do { x *= 2.0; n++; } while (x < 9.0); while (n < 0) n = 7; return vec3(x, n, 0);",
            [9.6, 4.0, 0.0],
        ),
        (
            "float x = 0.0; switch (int(L.z * 2.0)) { case 0: x += 1.0; case 1: x += 2.0; case 2: x += 4.0; break; default: x = 9.0; } return vec3(x);",
            [6.0; 3],
        ),
        ("int i = 0, s = 0; do { if (++i == 3) continue; s++; } while (i < 3 && s < 9); return vec3(s);", [2.0; 3]),
        ("float x = L.x; do { x += 1.0; } while (false); return vec3(x);", [1.6; 3]),
        ("int i = int(-L.z * 9.0); return vec3(i / 2, abs(i) % 4, (i >> 1) ^ 1);", [-3.0, 3.0, -3.0]),
        ("return mat3(L, V, N) * vec3(1, 2, 3);", [0.6, 1.6, 5.0]),
        ("return inverse(mat3(L, V, N)) * (L + 2.0 * V);", [1.0, 2.0, 0.0]),
        ("return vec3(pow(-L.x, 2.0), pow(-2.0, 3.0), pow(-L.x, floor(4.0 * L.z)));", [0.36, -8.0, -0.216]),
        ("return vec3(mod(-L.z, 0.5), atan(L.x, -L.z), smoothstep(0.4, 0.8, L.x));", [0.2, 2.498_091_5, 0.5]),
        ("return refract(-L, N, 0.5) + reflect(-L, N) + cross(L, V);", [-1.54, -0.36, 1.28 - 0.91_f32.sqrt()]),
        ("return L.x > 1.0 ? V : L.x > 0.5 && !(V.y < 0.0) ? N : L;", [0.0, 0.0, 1.0]),
        ("return vec3(isnan(sqrt(-L.x)), isinf(1.0 / L.y), any(lessThan(L, V)));", [1.0; 3]),
        ("return clamp(mix(L, V, 0.5), 0, 0.5) + max(L, 0) * step(0.7, L);", [0.3, 0.4, 1.3]),
        ("float s = 0.0; for (int i = 0; i < 3; i++) { float t = 0.0; t += L.x; s += t; } return vec3(s);", [1.8; 3]),
        (
            "float x = L.x; bool b = x >= 1.0 && x != 5.0 || x == 2.0; x += b ? (x = 5.0) : 1.0; return vec3(x);",
            [1.6; 3],
        ),
    ] {
        assert_near(value(&parse("a.glsl", &format!("{helpers}{}", shade(body)))), expected.into(), body);
    }
}

#[test]
fn each_lane_leaves_a_loop_in_its_own_time() {
    let body = "int n = int(L.z * 27.0) + 1; float steps = 0.0;\n\
                while (true) { if (n == 1) break; if (steps > 19.5) return vec3(-1); n = n % 2 == 0 ? n / 2 : 3 * n + 1; steps++; }\n\
                return vec3(steps);";
    let model = parse("a.glsl", &shade(body));
    let directions: Vec<_> = (0..27).map(|n| Directions { l: vec3(0.0, 0.0, (n as f32 + 0.5) / 27.0), ..AT }).collect();
    for (start, found) in (1_u32..).zip(model.evaluate_all(&model.values(&Material::DEFAULT), &directions)) {
        let steps =
            std::iter::successors(Some(start), |n| (*n > 1).then(|| if n % 2 == 0 { n / 2 } else { 3 * n + 1 }))
                .count()
                - 1;
        assert_eq!(found.x, if steps > 20 { -1.0 } else { steps as f32 }, "from {start}");
    }
}

#[test]
fn the_habits_of_brdf_explorer_files_are_accepted() {
    let code = "analytic\n\n# words\nstray text\n::begin parameters\nfloat n 1 1000 100 extra\nbool on 1\ncolor tint .5 1 2\n::end parameters\n\
        ::begin isFunc\nnot GLSL at all\n::end isFunc\n::begin shader\n#define n 3\nfloat PI = 3.14159265358979323846;\n\
        vec3 reflect(vec3 I, vec3 N) { return 2*dot(I,N)*N - I; }\n\
        float smoothstep(float a, float b, float x) { x = x - a; return x / (b - a); }\n\
        float G(float c, float n) { return c * n; }\nfloat phi(float _x) { float phi = _x * 2; return phi; }\n\
        vec3 BRDF( vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y )\n{\n float unused; float Cn = 1, two = phi(Cn);\n\
        float G = G(dot(N,L), 1) * G(dot(N,V), two);\n if (G != 0 || n < 0) G *= pow(-two, -2); else if (on) return vec3(0);\n\
        vec3 R = vec3(reflect(L, N));\n\
        return (on ? tint : vec3(0)) * vec3(R[0] + max(0, clamp(n, -1, 1)), G, smoothstep(0, 4, 1-pow(two,-1)) * 28/(7*two)) / PI;\n}\n::end shader\n";
    let model = parse("a.brdf", code);
    assert_near(value(&model), 0.8 * vec3(0.5 * 0.4, 0.24, 2.0 * 0.25), code);
    assert_eq!(model.parameters()[0].range, 1.0..=1000.0);
}

#[test]
fn parameters_have_types_defaults_and_ranges_and_are_set_by_name() {
    let glsl = "uniform float a = 2; // width, 0.5 .. 4\nuniform int n = 3;\nuniform bool on = true;\nuniform vec3 tint = vec3(1, .5, 0);\n\
                vec3 shade(vec3 L, vec3 V, vec3 N) { return on ? tint * a + float(n) : vec3(0); }";
    let wgsl = "override a: f32 = 2; // 0.5..4\noverride n = 3;\noverride on: bool = true;\noverride tint: vec3f = vec3f(1, 0.5, 0);\n\
                fn shade(L: vec3f, V: vec3f, N: vec3f) -> vec3f { return select(vec3f(), tint * a + f32(n), on); }";
    for model in [parse("a.glsl", glsl), parse("a.wgsl", wgsl)] {
        let kinds: Vec<_> = model.parameters().iter().map(|it| it.kind).collect();
        assert_eq!(kinds, [ParameterKind::Float, ParameterKind::Int, ParameterKind::Bool, ParameterKind::Triple]);
        assert_eq!((model.parameters()[0].range.clone(), value(&model)), (0.5..=4.0, vec3(5.0, 4.0, 3.0)));
        let given = [
            ("a", ParameterValue::Number(10.0)),
            ("n", ParameterValue::Bool(true)),
            ("tint", ParameterValue::Triple(Vec3::Z)),
        ];
        let mut values = model.values(&Material::DEFAULT);
        values.parameters =
            model.parameter_values(&BTreeMap::from(given.map(|(name, value)| (name.to_owned(), value))));
        assert_eq!(model.evaluate(&values, &AT), vec3(3.0, 3.0, 13.0));
    }
}

#[test]
fn a_model_knows_what_it_reads() {
    let (ward, phong) = (library::find("Ward").unwrap().model(), library::CLASSIC[0].model());
    assert!(ward.uses_tangents() && !ward.reads(Field::Shininess) && ward.is_brdf());
    assert!(!phong.uses_tangents() && phong.reads(Field::Shininess) && !phong.is_brdf());
    assert_near(value(&parse("a.glsl", library::TEMPLATE)), Vec3::splat(0.56), "the template");
}

#[test]
fn the_trace_lists_the_variables_that_were_reached() {
    let glsl =
        shade("float c = dot(N, L); bool low = c < 0.5; if (low) return N; vec3 sum = L + V; c *= PI; return sum * c;");
    let wgsl = "fn shade(L: vec3f, V: vec3f, N: vec3f) -> vec3f { var c = dot(N, L); let low = c < 0.5; if low { return N; }\n\
                let sum = L + V; c *= PI; return sum * c; }";
    for model in [parse("a.glsl", &glsl), parse("a.wgsl", wgsl)] {
        let trace = |at: &Directions| -> Vec<_> {
            model.trace(&model.values(&Material::DEFAULT), at).into_iter().map(|it| (it.name, it.numbers)).collect()
        };
        let expected = [("c", vec![0.8 * PI]), ("low", vec![0.0]), ("sum", (AT.l + AT.v).to_array().into())];
        assert_eq!(trace(&AT), expected.map(|(name, numbers)| (name.to_owned(), numbers)));
        assert_eq!(trace(&Directions { l: polar(1.5, 0.0), ..AT }).len(), 2);
    }
}
