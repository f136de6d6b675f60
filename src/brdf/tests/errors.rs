use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{AT, parse, shade};
use crate::brdf::{FileModel, ModelError, library};
use crate::scene::Material;

#[track_caller]
fn refusal(name: &str, code: &str) -> ModelError {
    FileModel::parse(code.as_bytes(), name).expect_err(code)
}

/// `§` in each text marks where its error must be.
fn assert_placed(name: &str, cases: impl IntoIterator<Item = (String, &'static str)>) {
    let mut wrong = Vec::new();
    for (marked, words) in cases {
        let before = marked.split('§').next().unwrap();
        let place = (before.matches('\n').count() + 1, before.rsplit('\n').next().unwrap().chars().count() + 1);
        let error = refusal(name, &marked.replace('§', "").replace('\n', "\r\n"));
        if error.place.as_ref().map(|it| (it.line, it.column)) != Some(place) || !error.message.contains(words) {
            wrong.push(format!("{marked}\ngave {}", error.report()));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

#[test]
fn glsl_errors_are_at_the_users_own_line_and_column() {
    let bodies = [
        ("  float c = dot(N, L§)\n  return vec3(c);", "a `;` is missing"),
        ("/* é */ float cosine = 1.0; return vec3(§cosin);", "did you mean `cosine`"),
        ("return §diffuse;", "`material.diffuse`"),
        ("return material§.difuse;", "did you mean `diffuse`"),
        ("return §normalise(L);", "did you mean `normalize`"),
        ("return vec3(§saturate(L.x));", "clamp(x, 0.0, 1.0)"),
        ("return vec3(§dot(L));", "`dot` does not take these"),
        ("return §dot(N, L);", "vec3(x) makes a colour"),
        ("float x; if (L.x > 1.0 && (x §= 5.0) > 0.0) x += 1.0; return vec3(x);", "an `if` of its own"),
        ("int i = 0; bool b = L.x >= 1.0 || L.y != 0.0 || i§++ <= 2; return vec3(i);", "an `if` of its own"),
        ("return vec3§(dot(N, L);", "never closed"),
        ("vec3 R = 2§(dot(N, L)) * N - L; return R;", "a `*` is missing"),
        ("return §L ^ V;", "write pow(x, y)"),
        ("return L §− V;", "U+2212"),
        ("§flaot x = 1.0; return L;", "flaot"),
        ("return vec3(§gl_FragCoord.x);", "is not there"),
        ("return §dFdx(N);", "no derivatives"),
        ("§discard;", "cannot `discard`"),
        ("float x = 0.0;\n§while (x < 1.0) { x *= 2.0; }\nreturn vec3(x);", "does not end"),
        ("§for (;;) {}\nreturn L;", "does not end"),
        ("float x = §L; return vec3(x);", "type"),
        ("vec3 §c = dot(N, L); return c;", "type"),
    ];
    let whole = [
        ("#version 330\nout vec4 color;\nvoid §main() { color = vec4(1); }", "vec3 shade(vec3 L, vec3 V, vec3 N) {"),
        ("§uniform sampler2D image;", "no bindings"),
        ("§#include \"common.glsl\"", "one file"),
        ("\n§float shade(vec3 L) { return 1.0; }", "declare this as `vec3 shade(vec3 L, vec3 V, vec3 N)`"),
        ("uniform float §a = 1.0; // 2 .. 1", "must rise"),
        ("§/* never closed", "never closed"),
        ("vec3 shade(vec3 L, vec3 V, vec3 N) { return §shade(V, L, N); }", "calls itself"),
    ];
    let bodies = bodies.map(|(body, words)| (format!("uniform float k = 1.0;\n{}", shade(body)), words));
    assert_placed("a.glsl", bodies.into_iter().chain(whole.map(|(code, words)| (code.to_owned(), words))));
}

#[test]
fn wgsl_and_brdf_errors_are_placed_too() {
    let wgsl = |body: &str| {
        format!("override c: vec3f = vec3f(1);\nfn shade(L: vec3f, V: vec3f, N: vec3f) -> vec3f {{\n{body}\n}}")
    };
    assert_placed(
        "a.wgsl",
        [
            (wgsl("let a = §c\nreturn a;"), "a `;` is missing"),
            (wgsl("return §shininess * L;"), "`material.shininess`"),
            (wgsl("var x = 0.0; §loop { x += 1.0; if x < 0.0 { break; } } return L;"), "does not end"),
            ("@§group(0) @binding(0) var<uniform> a: f32;".to_owned(), "no bindings"),
            ("@§fragment fn draw() {}".to_owned(), "fn shade(L: vec3f"),
        ],
    );
    let brdf = |parameter: &str, body: &str| {
        format!(
            "analytic\n::begin parameters\n{parameter}\n::end parameters\n::begin shader\n{}::end shader",
            shade(body)
        )
    };
    assert_placed(
        "a.brdf",
        [
            (brdf("§float n 1 2", "return L;"), "MIN MAX DEFAULT"),
            (brdf("float n 1 2 1", "return L * §m;"), "`m` is not declared"),
            ("§bparam a.brdf".to_owned(), "`analytic`"),
        ],
    );
}

#[test]
fn code_past_a_limit_is_refused_and_the_limit_named() {
    let doubling = |line: fn(usize) -> String| (1..40).map(line).collect::<String>();
    for code in [
        " ".repeat(300_000),
        shade(&format!("return {}L{};", "(".repeat(5000), ")".repeat(5000))),
        shade(&format!("return L{};", " + L".repeat(20_000))),
        shade("float a[100000000]; return L;"),
        shade("float a[4000][4000]; a[int(L.x)][0] = 1.0; return vec3(a[1][0]);"),
        format!("#define M0 L\n{}{}", doubling(|n| format!("#define M{n} M{0} + M{0}\n", n - 1)), shade("return M39;")),
        format!(
            "float f0(float x) {{ return sin(x); }}\n{}{}",
            doubling(|n| format!("float f{n}(float x) {{ return f{0}(f{0}(x)); }}\n", n - 1)),
            shade("return vec3(f39(L.x));")
        ),
        format!("{}{}", doubling(|n| format!("uniform float p{n} = 1.0;\n")), shade("return L;")),
        shade("float s = 0.0; for (int i = 0; i < 999; i++) for (int j = 0; j < 999; j++) s += L.x; return vec3(s);"),
    ] {
        let error = refusal("big.glsl", &code).to_string();
        assert!(error.starts_with("big.glsl") && error.contains("limit"), "{error}");
    }
}

#[test]
fn a_loop_that_only_a_parameter_makes_endless_gives_nan_and_can_be_named() {
    let code =
        format!("uniform float gap = 0.1;\n{}", shade("float s = 0.0;\nfor (; s < 1.0; s += gap) {}\nreturn vec3(s);"));
    let model = parse("a.glsl", &code);
    let mut values = model.values(&Material::DEFAULT);
    values.parameters[0] *= 0.0;
    assert!(model.evaluate(&values, &AT).is_nan());
    assert_eq!(model.try_values(&values).unwrap_err().place.unwrap().line, 4);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..Default::default() })]

    /// As while typing: any stretch may be missing.
    #[test]
    fn damaged_code_is_a_model_or_a_plain_error(which in 0..10_usize, start in 0.0..1.0_f64, length in 1..30_usize) {
        let source = library::LIBRARY[which].source;
        let start = source.floor_char_boundary((start * source.len() as f64) as usize);
        let code = format!("{}{}", &source[..start], &source[source.floor_char_boundary(start + length)..]);
        match FileModel::parse(code.as_bytes(), "a.glsl") {
            Ok(model) => prop_assert_eq!(model.evaluate_all(&model.values(&Material::DEFAULT), &[AT]).len(), 1),
            Err(error) => prop_assert!(!error.report().contains("compiler failed") && !error.message.contains("Handle"), "{error}\n{code}"),
        }
    }
}
