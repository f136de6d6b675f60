//! Reads and changes any value of a scene by its address, such as `lights/Key/intensity`.
//!
//! It works on the scene as serde spells it, so a new field has an address with no code here.

use glam::Vec3;

use super::diagnostic::Diagnostics;
use super::outline::{Node, Outline};
use super::read;
use super::schema::{COLORS, Kind, SCENE};
use super::tokens::unquoted;
use crate::scene::Scene;
use crate::scene::validate::{self, closest, excerpt};

/// A value, by the kind of control that suits it.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Any number.
    Number(f32),
    /// A count.
    Whole(u32),
    /// `true` or `false`.
    Flag(bool),
    /// A linear colour.
    Color(Vec3),
    /// Two or three numbers.
    Vector(Vec<f32>),
    /// Anything else, as a file spells it.
    Other(String),
}

impl Value {
    /// As a file spells it.
    pub fn spelt(&self) -> String {
        let list = |parts: &[f32]| format!("({})", parts.iter().map(f32::to_string).collect::<Vec<_>>().join(", "));
        match self {
            Self::Number(number) => number.to_string(),
            Self::Whole(count) => count.to_string(),
            Self::Flag(flag) => flag.to_string(),
            Self::Color(color) => list(&color.to_array()),
            Self::Vector(parts) => list(parts),
            Self::Other(text) => text.clone(),
        }
    }

    /// Its numbers; none for a flag or anything else.
    pub fn numbers(&self) -> Vec<f32> {
        match self {
            Self::Number(number) => vec![*number],
            Self::Whole(count) => vec![*count as f32],
            Self::Color(color) => color.to_array().to_vec(),
            Self::Vector(parts) => parts.clone(),
            Self::Flag(_) | Self::Other(_) => Vec::new(),
        }
    }
}

/// Why an address or a value is no good.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: String,
}

/// A value with all its parts.
#[derive(Clone, Default, PartialEq)]
struct Tree {
    key: String,
    head: String,
    brackets: Option<(char, char)>,
    children: Vec<Tree>,
}

impl Tree {
    fn new(node: Node) -> Self {
        let children = node.children().map(Self::new).collect();
        Self { key: node.key().to_owned(), head: node.head().to_owned(), brackets: node.brackets(), children }
    }

    fn spell(&self, out: &mut String) {
        *out += &self.head;
        let Some((open, close)) = self.brackets else { return };
        out.push(open);
        for child in &self.children {
            out.extend([child.key.as_str(), if child.key.is_empty() { "" } else { ":" }]);
            child.spell(out);
            out.push(',');
        }
        out.push(close);
    }

    fn spelt(&self) -> String {
        let mut out = String::new();
        self.spell(&mut out);
        out
    }

    /// What an address may call it, apart from its place: its key, or else its `name` or `label`.
    fn name(&self) -> String {
        let field = self.children.iter().find(|child| matches!(&*child.key, "name" | "label"));
        let typed = field.filter(|_| self.key.is_empty()).map_or(&self.key, |field| &field.head);
        unquoted(typed).map_or_else(|| typed.clone(), Into::into)
    }

    fn numbers(&self) -> Option<Vec<f32>> {
        let number = |child: &Self| child.head.parse().ok().filter(|_| child.key.is_empty());
        self.children.iter().map(number).collect::<Option<_>>().filter(|_| self.brackets == Some(('(', ')')))
    }

    fn at(&self, path: &[usize]) -> &Self {
        path.iter().fold(self, |tree, &index| &tree.children[index])
    }

    fn replace(&mut self, path: &[usize], with: &Self) {
        let tree = path.iter().fold(self, |tree, &index| &mut tree.children[index]);
        *tree = Self { key: std::mem::take(&mut tree.key), ..with.clone() };
    }
}

/// A vector's spherical coordinates, which an address can name like its components.
const SPHERICAL: [&str; 3] = ["length", "azimuth", "elevation"];

/// Length, degrees from +Z towards +X, and degrees above the horizon.
fn spherical(vector: Vec3) -> [f32; 3] {
    let elevation = vector.y.atan2(vector.x.hypot(vector.z));
    // Adding 0 turns −0 into 0, which has another arctangent.
    [vector.length(), (vector.x + 0.0).atan2(vector.z + 0.0).to_degrees(), elevation.to_degrees()]
}

fn cartesian([length, azimuth, elevation]: [f32; 3]) -> Vec3 {
    let ((sin, cos), (rise, run)) = (azimuth.to_radians().sin_cos(), elevation.to_radians().sin_cos());
    length * Vec3::new(run * sin, rise, run * cos)
}

/// Where an address leads: the children to take, and then perhaps one of [`SPHERICAL`].
struct Place {
    path: Vec<usize>,
    coordinate: Option<usize>,
}

/// A scene whose values can be read and changed by address.
#[derive(Clone)]
pub struct Values {
    scene: Scene,
    tree: Tree,
}

impl Values {
    /// The values of `scene`, apart from its lesson.
    pub fn of(scene: &Scene) -> Self {
        let spelt = super::tokens::spell(&Scene { lesson: None, ..scene.clone() }).unwrap_or_default();
        let tree = Outline::of_written(&spelt).map(|outline| Tree::new(outline.root())).unwrap_or_default();
        Self { scene: scene.clone(), tree }
    }

    /// The scene.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The bytes that a change has to go through, as a measure of its cost.
    pub(super) fn size(&self) -> usize {
        self.tree.spelt().len()
    }

    /// The value at `address`; or, where that has a `*`, each of them. Never empty.
    pub fn get(&self, address: &str) -> Result<Vec<Value>, Refusal> {
        Ok(self.find(address)?.iter().map(|place| self.value(place)).collect())
    }

    /// The place in its list of what `address` names.
    pub fn index(&self, address: &str) -> Option<usize> {
        self.find(address).ok()?[0].path.last().copied()
    }

    /// The variants that the value at `address` may be and that need no parameters, if it is an enum.
    pub fn variants(&self, address: &str) -> Vec<&'static str> {
        fn required(kind: &Kind) -> &Kind {
            if let Kind::Optional(inner) = kind { inner } else { kind }
        }
        let Ok(places) = self.find(address) else { return Vec::new() };
        let down = |(tree, kind): (_, &'static Kind), &index: &usize| {
            let (tree, kind): (&Tree, _) = (tree, required(kind));
            let kind = match kind {
                Kind::Choice(_, variants) => &variants.iter().find(|variant| variant.0 == tree.head)?.1,
                _ => kind,
            };
            let child = &tree.children[index];
            match kind {
                Kind::List(inner) | Kind::Table(inner) => Some((child, &**inner)),
                Kind::Record(_, fields) => Some((child, &fields.iter().find(|field| field.0 == child.key)?.1)),
                _ => None,
            }
        };
        let Some((_, kind)) = places[0].path.iter().try_fold((&self.tree, &*SCENE), down) else { return Vec::new() };
        let Kind::Choice(_, variants) = required(kind) else { return Vec::new() };
        let plain = variants.iter().filter(|variant| matches!(variant.1, Kind::Unit)).map(|variant| variant.0);
        matches!(kind, Kind::Optional(_)).then_some("None").into_iter().chain(plain).collect()
    }

    /// The scene with what `spelling` spells at `address`, unless that would not load.
    pub fn with(&self, address: &str, spelling: &str) -> Result<Self, Refusal> {
        let (mut tree, mut diagnostics) = (self.tree.clone(), Diagnostics::default());
        for place in self.find(address)? {
            let turned = place.coordinate.map(|coordinate| self.turned(&place.path, coordinate, spelling));
            let is_bare_text = self.tree.at(&place.path).head.starts_with('"') && !spelling.starts_with('"');
            let as_given = if is_bare_text { format!("{spelling:?}") } else { spelling.to_owned() };
            let text = turned.transpose()?.unwrap_or(as_given);
            let Some(outline) = Outline::of(&text, &mut diagnostics) else { break };
            tree.replace(&place.path, &Tree::new(outline.root()));
        }
        self.read(&tree, diagnostics)
    }

    /// Whether the value at `address` is what `spelling` spells.
    pub fn is(&self, address: &str, spelling: &str) -> bool {
        self.with(address, spelling).is_ok_and(|changed| changed.scene == self.scene)
    }

    /// The scene with the values that `original` has at `addresses`. Those that either scene lacks are passed over.
    pub fn restored<'a>(&self, original: &Self, addresses: impl Iterator<Item = &'a str>) -> Self {
        let mut restored = self.clone();
        for address in addresses {
            if let (Ok(here), Ok(there)) = (restored.find(address), original.find(address)) {
                for (here, there) in here.iter().zip(there) {
                    restored.tree.replace(&here.path, original.tree.at(&there.path));
                }
            }
        }
        if restored.tree == self.tree {
            return restored;
        }
        self.read(&restored.tree, Diagnostics::default()).unwrap_or_else(|_| self.clone())
    }

    fn read(&self, tree: &Tree, mut diagnostics: Diagnostics) -> Result<Self, Refusal> {
        let text = tree.spelt();
        let scene = Outline::of_written(&text).and_then(|it| read::deserialize(&it, &text, &mut diagnostics));
        if let Some((message, help)) = diagnostics.first_error() {
            return Err(Refusal { message, help });
        }
        let scene = scene.ok_or_else(|| Refusal { message: "this is no value".into(), help: "rewrite it".into() })?;
        match validate::errors(&scene).into_iter().next() {
            Some(problem) => Err(Refusal { message: problem.message, help: problem.help }),
            None => Ok(Self::of(&Scene { lesson: self.scene.lesson.clone(), ..scene })),
        }
    }

    /// The vector at `path`, and its sign: a light's `direction` is measured by where the light comes from.
    fn vector(&self, path: &[usize]) -> (Vec3, f32) {
        let tree = self.tree.at(path);
        let vector = tree.numbers().and_then(|parts| parts.try_into().ok()).map_or(Vec3::ZERO, Vec3::from_array);
        (vector, if tree.key == "direction" { -1.0 } else { 1.0 })
    }

    fn turned(&self, path: &[usize], coordinate: usize, spelling: &str) -> Result<String, Refusal> {
        let (vector, sign) = self.vector(path);
        let mut coordinates = spherical(sign * vector);
        coordinates[coordinate] = spelling.trim().parse().map_err(|_| Refusal {
            message: format!("expected a number, found `{}`", excerpt(spelling)),
            help: "write it like `45`".into(),
        })?;
        Ok(Value::Color(sign * cartesian(coordinates)).spelt())
    }

    fn value(&self, place: &Place) -> Value {
        if let Some(coordinate) = place.coordinate {
            let (vector, sign) = self.vector(&place.path);
            let exact = spherical(sign * vector)[coordinate];
            // An angle that was set to 30 must not read as 29.999998.
            return Value::Number(format!("{exact:.4e}").parse().unwrap_or(exact));
        }
        let tree = self.tree.at(&place.path);
        match tree.numbers().as_deref() {
            Some(&[red, green, blue]) if COLORS.contains(&&*tree.key) => Value::Color(Vec3::new(red, green, blue)),
            Some(parts @ ([_, _] | [_, _, _])) => Value::Vector(parts.to_vec()),
            _ if let Ok(flag) = tree.head.parse() => Value::Flag(flag),
            // ron writes a point in every float.
            _ if let Ok(count) = tree.head.parse() => Value::Whole(count),
            _ if let Ok(number) = tree.head.parse() => Value::Number(number),
            _ => Value::Other(tree.spelt()),
        }
    }

    fn find(&self, address: &str) -> Result<Vec<Place>, Refusal> {
        let mut places = Vec::new();
        descend(&self.tree, address, &mut Vec::new(), &mut places)?;
        Ok(places)
    }
}

/// Adds the `places` that the `rest` of an address leads to from `tree`, which is at `path`.
fn descend(tree: &Tree, rest: &str, path: &mut Vec<usize>, places: &mut Vec<Place>) -> Result<(), Refusal> {
    if rest.is_empty() && !path.is_empty() {
        places.push(Place { path: path.clone(), coordinate: None });
        return Ok(());
    }
    let (part, after) = rest.split_once('/').unwrap_or((rest, ""));
    let length = tree.numbers().map_or(0, |parts| parts.len());
    if let Some(coordinate) = SPHERICAL.iter().position(|name| *name == rest).filter(|_| length == 3) {
        places.push(Place { path: path.clone(), coordinate: Some(coordinate) });
        return Ok(());
    }
    let names: Vec<_> = tree.children.iter().map(Tree::name).collect();
    // A name may itself have a slash in it.
    let after_name = |name: &str| {
        let after = rest.strip_prefix(name).filter(|_| !name.is_empty())?;
        if after.is_empty() { Some(after) } else { after.strip_prefix('/') }
    };
    let named = names.iter().enumerate().rev().filter_map(|(index, name)| Some((index, after_name(name)?)));
    let component = ["x", "y", "z", "r", "g", "b"].iter().position(|name| *name == part).filter(|_| length > 0);
    let index = component.map(|index| index % 3).or(part.parse().ok());
    let is_placed = |index: &usize| tree.children.get(*index).is_some_and(|child| child.key.is_empty());
    let chosen = match named.max_by_key(|(index, _)| names[*index].len()) {
        Some(found) => vec![found],
        None if part == "*" => (0..names.len()).map(|index| (index, after)).collect(),
        None => index.filter(is_placed).map(|index| (index, after)).into_iter().collect(),
    };
    if chosen.is_empty() {
        return Err(missing(tree, part, &names));
    }
    for (index, after) in chosen {
        path.push(index);
        descend(&tree.children[index], after, path, places)?;
        path.pop();
    }
    Ok(())
}

fn missing(tree: &Tree, part: &str, names: &[String]) -> Refusal {
    let vector = ["x", "y", "z"].into_iter().chain(SPHERICAL).take(match tree.numbers().map(|parts| parts.len()) {
        Some(3) => 6,
        other => other.unwrap_or(0),
    });
    let known = || names.iter().map(String::as_str).filter(|name| !name.is_empty()).chain(vector.clone());
    let some: Vec<_> = known().take(12).map(|name| format!("`{}`", excerpt(name))).collect();
    let help = match closest(part, known()) {
        Some(meant) => format!("did you mean `{}`?", excerpt(meant)),
        None if tree.brackets.is_none() => format!("what comes before it is `{}`", excerpt(&tree.head)),
        None if some.is_empty() => format!("there are {} entries, counted from 0", names.len()),
        None => format!("there is {}", some.join(", ")),
    };
    Refusal { message: format!("the scene has no `{}` there", excerpt(part)), help }
}
