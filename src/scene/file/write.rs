//! From a scene to its text: `ron` spells the values, then defaults are dropped and comments put back.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::comments::Comments;
use super::diagnostic::Diagnostics;
use super::outline::{Node, Outline};
use super::schema::{Kind, REQUIRED, SCENE};
use super::tokens::spell;
use super::{layout, pairing, read};
use crate::scene::{
    Camera, Environment, Key, Light, LightKind, Map, Material, Object, Scene, Shape, Source, TermSet, View,
};

/// The text of `scene` with the comments of `previous`; none if it is too large to outline.
pub fn write(scene: &Scene, previous: &str) -> Option<String> {
    let spelt = spell(scene).ok()?;
    let outline = Outline::of_written(&spelt)?;
    let at_default = defaults(&outline);
    let comments = carried_comments(previous, outline.root(), &at_default).unwrap_or_default();
    Some(layout::lay_out(outline.root(), &at_default, &comments))
}

/// The comments of `previous`, on the values under `new` that they describe.
fn carried_comments<'a>(previous: &'a str, new: Node, at_default: &[bool]) -> Option<Comments<'a>> {
    (previous.contains("//") || previous.contains("/*")).then_some(())?;
    let ignored = &mut Diagnostics::default();
    let typed = Outline::of(previous, ignored)?;
    let mut as_typed = Comments::of(previous, typed.root());
    // The old scene is spelt as the new one is, so that equal values have equal text.
    let spelt = spell(&read::deserialize(&typed, previous, ignored)?).ok()?;
    let old = Outline::of_written(&spelt)?;
    let (mut as_spelt, mut carried, was_default) = (Comments::default(), Comments::default(), defaults(&old));
    as_typed.carry(typed.root(), old.root(), &mut as_spelt, &pairing::by_key);
    as_spelt
        .carry(old.root(), new, &mut carried, &|old, new| pairing::by_likeness(old, new, [&was_default, at_default]));
    Some(carried)
}

/// The default of each field of each struct, as `ron` spells it.
static DEFAULTS: LazyLock<HashMap<&str, Vec<String>>> = LazyLock::new(|| {
    let fields = |spelt: ron::Result<String>| {
        Some(Outline::of_written(&spelt.ok()?)?.root().children().map(|field| field.value().to_owned()).collect())
    };
    let structs = [
        ("Scene", spell(&Scene::default())),
        ("Camera", spell(&Camera::default())),
        ("Environment", spell(&Environment::new(""))),
        ("Material", spell(&Material::DEFAULT)),
        ("Map", spell(&Map::new(Source::UvGrid))),
        ("Object", spell(&Object::new(Shape::mesh("")))),
        ("Light", spell(&Light::new(LightKind::Point))),
        ("View", spell(&View::default())),
        ("TermSet", spell(&TermSet::default())),
        ("Lesson", spell(&crate::scene::Lesson::default())),
        ("LessonStep", spell(&crate::scene::LessonStep::default())),
        ("Control", spell(&crate::scene::Control::default())),
        ("Key", spell(&Key::default())),
    ];
    structs.into_iter().filter_map(|(name, spelt)| Some((name, fields(spelt)?))).collect()
});

/// For each value of a scene as `ron` wrote it, whether it is a field that can be left out.
fn defaults(outline: &Outline) -> Vec<bool> {
    let mut at_default = vec![false; outline.size()];
    mark_defaults(outline.root(), &SCENE, &mut at_default);
    at_default
}

fn mark_defaults(node: Node, kind: &Kind, at_default: &mut [bool]) {
    match kind {
        _ if node.brackets().is_none() => {}
        Kind::Optional(inner) => mark_defaults(node, inner, at_default),
        Kind::List(inner) | Kind::Table(inner) => node.children().for_each(|it| mark_defaults(it, inner, at_default)),
        Kind::Choice(_, variants) => {
            if let Some((_, kind)) = variants.iter().find(|(name, _)| *name == node.head()) {
                mark_defaults(node, kind, at_default);
            }
        }
        Kind::Record(name, fields) => {
            let defaults = DEFAULTS.get(name);
            for (index, (child, (field, kind))) in node.children().zip(fields).enumerate() {
                // A key that does not show its time, or a view that does not show its model, would be hard to read.
                let is_telling = matches!((*name, *field), ("Key", "time") | ("View", "lighting" | "shading"));
                at_default[child.id] = defaults.is_some_and(|defaults| defaults[index] == child.value())
                    && !REQUIRED.contains(field)
                    && !is_telling;
                mark_defaults(child, kind, at_default);
            }
        }
        _ => {}
    }
}
