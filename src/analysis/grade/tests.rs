use super::*;
use crate::brdf::library;

const PHONG: &str = "vec3 shade(vec3 L, vec3 V, vec3 N) {
    vec3 R = reflect(-L, N);
    return material.diffuse * max(dot(N, L), 0.0) + material.specular * pow(max(dot(R, V), 0.0), material.shininess);
}";
const BLINN: &str = "vec3 shade(vec3 L, vec3 V, vec3 N) {
    vec3 H = normalize(L + V);
    return material.diffuse * max(dot(N, L), 0.0) + material.specular * pow(max(dot(N, H), 0.0), material.shininess);
}";

fn source(name: &str) -> &'static str {
    library::find(name).unwrap().source
}

/// Grades `code` with each pair of `changes` made to it.
fn verdict(against: &str, code: &str, changes: &[(&str, &str)]) -> Verdict {
    let change = |code: String, (old, new): &(&str, &str)| {
        assert!(code.contains(old), "{old}");
        code.replace(old, new)
    };
    let code = changes.iter().fold(code.to_owned(), change);
    let model = FileModel::parse(code.as_bytes(), if code.starts_with("fn") { "a.wgsl" } else { "a.glsl" }).unwrap();
    Grader::new(library::find(against).unwrap().model()).grade(&model)
}

#[test]
fn any_correct_spelling_matches() {
    let by_angles = "fn brdf(L: vec3f, V: vec3f, N: vec3f) -> vec3f {
        let c = (dot(N, L) + dot(N, V)) / sqrt(2 + 2 * dot(L, V));
        return (material.diffuse + material.specular * exp(material.shininess * log(c)) / dot(N, L)) / 3.1416;
    }";
    for found in [
        verdict("phong", PHONG, &[("reflect(-L, N)", "normalize(2 * dot(N, L) * N - L)")]),
        verdict("phong", PHONG, &[("dot(R, V)", "dot(-L, reflect(V, N))"), ("max(dot(N, L), 0.0)", "dot(L, N)")]),
        verdict("blinn-phong", BLINN, &[("L + V", "0.5 * (V + L)")]),
        verdict("blinn-phong", by_angles, &[]),
        verdict("oren-nayar", source("oren-nayar"), &[("sigma", "slope")]),
        verdict("oren-nayar", source("oren-nayar"), &[("= 0.5;", "= 0.2;")]),
        verdict("toon", source("toon"), &[("gloss > 0.5", "log2(gloss) > -1.0")]),
        verdict("cook-torrance", source("cook-torrance"), &[("uniform", "const"), ("* NdotV);", "* NdotV + 1e-4);")]),
    ] {
        assert!(found.matches && found.hints.is_empty() && found.worst.as_ref().unwrap().error < 0.01, "{found:?}");
    }
    for entry in library::LIBRARY.iter().chain(&library::CLASSIC) {
        assert_eq!(verdict(entry.name(), entry.source, &[]).worst.unwrap().error, 0.0, "{}", entry.file);
    }
}

#[test]
fn each_usual_mistake_is_named_and_no_other() {
    type Case<'a> = (&'a str, &'a str, &'a [(&'a str, &'a str)], &'a [&'a str]);
    let (torrance, normalised, cosine) =
        (source("cook-torrance"), source("normalised-phong"), " * max(dot(N, L), 0.0)");
    let cases: &[Case] = &[
        ("blinn-phong", PHONG, &[], &["The highlight is Phong's"]),
        ("phong", BLINN, &[], &["The highlight is Blinn-Phong's"]),
        ("phong", PHONG, &[("material.specular", "material.specular * material.diffuse")], &["is multiplied by"]),
        ("blinn-phong", BLINN, &[("material.specular", "material.diffuse")], &["`material.specular` is ignored"]),
        ("blinn-phong", BLINN, &[("vec3 L, vec3 V, vec3 N", "vec3 N, vec3 L, vec3 V")], &["in that order"]),
        ("normalised-phong", normalised, &[("dot(R, V)", "dot(N, normalize(L + V))")], &["is Blinn-Phong's"]),
        ("phong", PHONG, &[(cosine, "")], &["The diffuse term is missing the cosine"]),
        (
            "phong",
            PHONG,
            &[("material.specular", "dot(N, L) * material.specular")],
            &["The highlight has an extra cosine"],
        ),
        ("lambert", source("lambert"), &[("/ PI", "/ PI * dot(N, L)")], &["The result has an extra cosine"]),
        (
            "ward",
            source("ward"),
            &[("vec3 brdf", "vec3 shade")],
            &["The result is missing the cosine", "The result is π times too dark"],
        ),
        ("blinn-phong", BLINN, &[("normalize(L + V)", "L + V")], &["not normalised"]),
        ("blinn-phong", BLINN, &[("normalize(L + V)", "(L + V) / 2.0")], &["not normalised"]),
        ("cook-torrance", torrance, &[("normalize(L + V)", "L + V")], &["not normalised"]),
        ("anisotropic-ggx", source("anisotropic-ggx"), &[("normalize(l + v)", "0.5 * (l + v)")], &["not normalised"]),
        ("phong", PHONG, &[("max(dot(R, V), 0.0)", "dot(R, V)")], &["The highlight is missing a clamp"]),
        ("phong", PHONG, &[("max(dot(R, V), 0.0)", "abs(dot(R, V))")], &["The highlight is missing a clamp"]),
        ("oren-nayar", source("oren-nayar"), &[("dot(N, V), 0.0)", "dot(N, V), -9.0)")], &["missing a clamp"]),
        ("lambert", source("lambert"), &[(" / PI", "")], &["The result is π times too bright"]),
        ("phong", PHONG, &[("material.diffuse", "material.diffuse / PI")], &["The diffuse term is π times too dark"]),
        ("cook-torrance", torrance, &[("4.0 * NdotL", "NdotL")], &["The highlight is 4 times too bright"]),
        (
            "cook-torrance",
            torrance,
            &[("uniform", "const"), ("(PI * m * m * cos2", "(m * m * cos2")],
            &["The highlight is π times too bright"],
        ),
        ("normalised-phong", normalised, &[("* (material.shininess + 2.0)", "")], &["depends on the material"]),
        ("phong", PHONG, &[("reflect(-L, N)", "reflect(L, N)")], &["The highlight has a flipped vector"]),
        ("phong", PHONG, &[("dot(N, L)", "dot(N, -L)")], &["The diffuse term has a flipped vector"]),
        ("blinn-phong", BLINN, &[("L + V", "L - V")], &["flipped vector"]),
        ("cook-torrance", torrance, &[("L + V", "V - L")], &["flipped vector"]),
        ("phong", PHONG, &[("material.shininess", "32.0")], &["`material.shininess` is ignored"]),
        ("phong", PHONG, &[("material.specular * ", "")], &["`material.specular` is ignored"]),
        ("phong", PHONG, &[("material.diffuse", "vec3(0.7)")], &["`material.diffuse` is ignored"]),
        ("cook-torrance", torrance, &[("material.roughness;", "0.15;")], &["`material.roughness` is ignored"]),
        ("oren-nayar", source("oren-nayar"), &[("sigma * sigma", "0.25")], &["`sigma` is ignored"]),
        ("phong", PHONG, &[("return", "return 0.1 * material.diffuse +")], &["ambient"]),
        ("phong", PHONG, &[("return ", "return min(vec3(1), "), ("shininess)", "shininess))")], &["cut off at 1"]),
        ("ward", source("ward"), &[("vec3 X, vec3 Y", "vec3 Y, vec3 X")], &["X and Y exchanged"]),
        ("cook-torrance", torrance, &[("uniform", "const"), ("ggx = false", "ggx = true")], &["`ggx` switched"]),
        ("phong", library::TEMPLATE, &[], &["The highlight is missing: it is 0"]),
        (
            "blinn-phong",
            PHONG,
            &[(cosine, ""), ("material.specular", "2.0 * material.specular")],
            &["missing the cosine", "is Phong's", "2 times too bright"],
        ),
    ];
    let mut wrong = Vec::new();
    for (against, code, changes, expected) in cases {
        let Verdict { matches, hints, .. } = verdict(against, code, changes);
        if matches
            || hints.len() != expected.len()
            || !hints.iter().zip(*expected).all(|(hint, words)| hint.contains(words))
        {
            wrong.push(format!("{changes:?} against {against}: {hints:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_loop_that_is_endless_for_some_material_is_named_with_its_line() {
    let found =
        verdict("phong", PHONG, &[("vec3 R", "float n = material.shininess; while (n != 0.0) n -= 1.0; vec3 R")]);
    assert!(!found.matches && found.hints[0].starts_with("a.glsl:2:") && found.worst.is_none(), "{found:?}");
}

#[test]
fn the_pictures_show_a_mistake_and_nothing_where_there_is_none() {
    let grader = Grader::new(library::CLASSIC[0].model());
    for (code, is_right) in [(PHONG, true), (BLINN, false)] {
        let model = FileModel::parse(code.as_bytes(), "a.glsl").unwrap();
        let [yours, reference, difference] = grader.pictures(&model, &grader.grade(&model), 48).unwrap();
        assert_eq!((yours == reference, difference.iter().all(|it| *it == 0)), (is_right, is_right));
    }
}
