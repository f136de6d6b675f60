//! Seeded properties of reading and writing.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::super::schema::{Kind, REQUIRED, SCENE};
use super::super::tokens::{Token, tokens};
use super::*;
use crate::scene::validate;

fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap();
}

/// Standard RON for any valid value of `kind` in the field called `field`.
fn arbitrary(kind: &Kind, field: &str, rng: &mut TestRng) -> String {
    let joined = |parts: Vec<String>| parts.join(",");
    match kind {
        Kind::Unknown | Kind::Unit => String::new(),
        Kind::Flag => rng.random::<bool>().to_string(),
        Kind::Whole(_) if matches!(field, "version" | "uv_set" | "pcf_radius") => "1".into(),
        Kind::Whole(_) if field == "size" => "512".into(),
        Kind::Whole(_) => rng.random_range(3..200).to_string(),
        Kind::Number if matches!(field, "rotation" | "offset" | "center" | "time") => {
            let size = f32::from_bits(rng.random_range(0..=1e9_f32.to_bits()));
            format!("{:?}", if rng.random() { size } else { -size })
        }
        Kind::Number => rng.random_range(1e-3..0.5_f32).to_string(),
        Kind::Parameter => ["-0.25", "3", "true", "(1,0.5,2)"][rng.random_range(0..4)].into(),
        Kind::Choice("Lighting", _) => {
            ["BlinnPhong", "File(path:\"a b.glsl\")", "Library(name:\"ward\")"][rng.random_range(0..3)].into()
        }
        Kind::Text if matches!(field, "material" | "part_materials") => "\"\"".into(),
        Kind::Text => {
            let awkward =
                ["\"", "\\", "\n", "\r\n", "\t", "//", "/*", "#fff", "phong", "),", "'", "\u{1b}", "\u{301}", "球"];
            let mut text = String::from(rng.random_range('\u{1}'..=char::MAX));
            (0..rng.random_range(0..5)).for_each(|_| text += awkward[rng.random_range(0..awkward.len())]);
            format!("{text:?}")
        }
        Kind::Optional(inner) => format!("Some({})", arbitrary(inner, field, rng)),
        Kind::List(inner) => {
            format!("[{}]", joined((0..rng.random_range(1..4)).map(|_| arbitrary(inner, field, rng)).collect()))
        }
        Kind::Table(inner) => {
            let entry = |_| format!("{}:{}", arbitrary(&Kind::Text, "", rng), arbitrary(inner, field, rng));
            format!("{{{}}}", joined((0..2).map(entry).collect()))
        }
        Kind::Tuple(_, parts) => format!("({})", joined(parts.iter().map(|it| arbitrary(&it.1, field, rng)).collect())),
        Kind::Record(_, fields) => {
            let field = |(name, kind): &(&str, Kind)| {
                (REQUIRED.contains(name) || rng.random()).then(|| format!("{name}:{}", arbitrary(kind, name, rng)))
            };
            format!("({})", joined(fields.iter().filter_map(field).collect()))
        }
        Kind::Choice(_, variants) => {
            let (name, kind) = &variants[rng.random_range(0..variants.len())];
            format!("{name}{}", arbitrary(kind, field, rng))
        }
    }
}

fn scenes() -> impl Strategy<Value = Scene> {
    Just(()).prop_perturb(|(), mut rng| ron::from_str(&arbitrary(&SCENE, "", &mut rng)).unwrap())
}

#[test]
fn any_valid_scene_loads_back_bit_for_bit_whatever_it_replaces() {
    check(150, scenes(), |original| {
        assert_eq!(validate::errors(&original), []);
        let text = saved(FROZEN, |scene| *scene = original.clone());
        // Unlike `==`, this tells 0 from −0.
        assert_eq!(format!("{:?}", scene(&text)), format!("{original:?}"));
    });
}

#[test]
fn comments_between_any_tokens_survive_once_each() {
    let places: Vec<_> =
        tokens(FROZEN).filter(|it| it.0 != Token::Comment).flat_map(|it| [it.1.start, it.1.end]).collect();
    check(100, prop::collection::vec((any::<Index>(), 0..4_usize), 1..200), |picks| {
        let mut picks: Vec<_> = picks.iter().map(|(index, style)| (*index.get(&places), *style)).collect();
        picks.sort_unstable();
        let mut text = FROZEN.to_owned();
        for (number, (place, style)) in picks.iter().enumerate().rev() {
            let (open, close) = [("//", "\n"), ("\n// \"", "\n"), ("/*", "*/"), ("/* /* */\n", "*/")][*style];
            text.insert_str(*place, &format!("{open}<{number}>{close}"));
        }
        let written = saved(&text, |_| {});
        (0..picks.len()).for_each(|it| assert_eq!(written.matches(&format!("<{it}>")).count(), 1, "{it} in {written}"));
    });
}

#[test]
fn a_mutated_file_loads_and_saves_or_is_refused_with_its_place() {
    let splices = [
        "", "(", ")", "[", "]", "{", "}", ",", ":", "\"", "\\", "/*", "//", "r#\"", "-", "9e99", "é", "\r", "\0",
        "Some(", "0", "_", ".",
    ];
    let mutation = (any::<Index>(), 0..6_usize, prop::sample::select(splices.to_vec()));
    check(1500, prop::collection::vec(mutation, 1..4), |mutations| {
        let mut bytes = FROZEN.as_bytes().to_vec();
        for (place, length, splice) in mutations {
            let start = place.index(bytes.len() - length);
            bytes.splice(start..start + length, splice.bytes());
        }
        match parse(&bytes, "test.ron") {
            Ok(loaded) => drop(saved(&loaded.text, |_| {})),
            Err(report) => {
                assert!(report.0.contains("--> test.ron:") && !report.0.contains("not valid RON"), "{report}");
                to_text(&Scene::default(), &String::from_utf8_lossy(&bytes)).unwrap();
            }
        }
    });
}
