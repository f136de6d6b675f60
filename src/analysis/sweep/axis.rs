//! One side of a sweep, as it is typed: `roughness=0.1,0.2`, `roughness=0.1..0.5:5` or just `roughness`.

use std::str::FromStr;

use anyhow::{Context, anyhow, bail, ensure};

use super::parameters::{OWN, PARAMETERS, Parameter, Target, Values};
use crate::analysis::rounded;
use crate::brdf::{self, ParameterKind, lighting_named};
use crate::scene::validate::{closest, folded};
use crate::scene::{Choice, Lighting};

/// The most values on one axis.
const MOST_VALUES: usize = 24;

/// A parameter and the values that it takes.
#[derive(Clone, Debug)]
pub struct Axis {
    /// What varies.
    pub parameter: &'static Parameter,
    /// Empty only for a model's own parameter that is to run over its slider's range.
    pub(super) values: Vec<f32>,
    /// The name of the model's own parameter that varies, if one does.
    pub(super) own: Option<String>,
    /// If the lighting varies, its models. A value is a place in this list.
    pub lightings: Vec<Lighting>,
}

impl Axis {
    /// What varies, as it is typed.
    pub(super) fn name(&self) -> &str {
        self.own.as_deref().unwrap_or(self.parameter.name)
    }

    /// It with its own parameter, if it has one, looked up among those that the view's models have `declared`.
    pub(super) fn resolved(&self, declared: &[&brdf::Parameter]) -> anyhow::Result<Self> {
        let Some(name) = &self.own else { return Ok(self.clone()) };
        let Some(found) = declared.iter().find(|it| it.name == *name) else {
            let names: Vec<_> = declared.iter().map(|it| it.name.as_str()).collect();
            ensure!(!names.is_empty(), "cannot vary {name:?}: this view's lighting has no parameters of its own");
            bail!("this view's lighting has no parameter {name:?}; choose from {}", names.join(", "));
        };
        let mut axis = self.clone();
        if axis.values.is_empty() {
            axis.values = read(&OWN, &format!("{}..{}", found.range.start(), found.range.end()))?;
            if matches!(found.kind, ParameterKind::Int | ParameterKind::Bool) {
                axis.values.iter_mut().for_each(|value| *value = value.round());
                axis.values.dedup();
            }
        }
        Ok(axis)
    }

    /// The heading of a picture where the parameter is `value`.
    pub(super) fn heading(&self, value: f32) -> String {
        let Parameter { name, label, values, .. } = self.parameter;
        match values {
            _ if *name == "lighting" => self.lightings[value as usize].label().to_owned(),
            Values::Options(options) => format!("{label}: {}", options()[value as usize].1),
            Values::Numbers { .. } => format!("{} {value}", self.own.as_deref().unwrap_or(label)),
        }
    }
}

impl FromStr for Axis {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let (name, list) = text.split_once('=').map_or((text, None), |(name, list)| (name, Some(list)));
        let own = name.trim().strip_prefix("parameters.").map(str::to_owned);
        let parameter = if own.is_some() { &OWN } else { find(name)? };
        let (mut values, mut lightings) = (Vec::new(), Vec::new());
        let items = list.map_or_else(|| parameter.usual_values(), str::to_owned);
        for item in items.split(',').map(str::trim).filter(|_| list.is_some() || own.is_none()) {
            if matches!(parameter.target, Target::Lighting) {
                values.push(lightings.len() as f32);
                lightings.push(lighting_named(item).map_err(|help| anyhow!("lighting cannot be {item:?}; {help}"))?);
            } else {
                values.extend(read(parameter, item)?);
            }
            ensure!(values.len() <= MOST_VALUES, "{} has too many values; the limit is {MOST_VALUES}", parameter.name);
        }
        Ok(Self { parameter, values, own, lightings })
    }
}

/// `word` without case or separators, so that a file's spelling and a flag's both match.
fn plain(word: &str) -> String {
    folded(word).collect()
}

fn find(name: &str) -> anyhow::Result<&'static Parameter> {
    let wanted = if plain(name) == "model" { "lighting".to_owned() } else { plain(name) };
    PARAMETERS.iter().find(|it| plain(it.name) == wanted).ok_or_else(|| {
        let names: Vec<_> = PARAMETERS.iter().map(|it| it.name).collect();
        match closest(name, names.iter().copied()) {
            Some(nearest) => anyhow!("there is no parameter {name:?}; did you mean {nearest}?"),
            None => anyhow!("there is no parameter {name:?}; choose from {}", names.join(", ")),
        }
    })
}

/// The values of one item of a list: an option, a number or a range.
fn read(parameter: &Parameter, item: &str) -> anyhow::Result<Vec<f32>> {
    let name = parameter.name;
    let (least, most, whole) = match parameter.values {
        Values::Numbers { least, most, whole, .. } => (least, most, whole),
        Values::Options(options) => match options().iter().position(|(flag, _)| plain(flag) == plain(item)) {
            Some(place) => return Ok(vec![place as f32]),
            None => bail!("{name} cannot be {item:?}; choose from {}", parameter.usual_values().replace(',', ", ")),
        },
    };
    let number = |text: &str| {
        let number =
            text.trim().parse().ok().filter(|it: &f32| (least..=most).contains(it) && (!whole || it.fract() == 0.0));
        let kind = if whole { "whole numbers" } else { "numbers" };
        number.with_context(|| format!("{name} cannot be {text:?}; it takes {kind} from {least} to {most}"))
    };
    let Some((from, rest)) = item.split_once("..") else { return Ok(vec![number(item)?]) };
    let (to, count) = rest.split_once(':').unwrap_or((rest, "5"));
    let (from, to) = (f64::from(number(from)?), f64::from(number(to)?));
    let Some(count) = count.trim().parse().ok().filter(|count| (2..=MOST_VALUES).contains(count)) else {
        bail!(
            "a range cannot have {count:?} values; the limit is 2 to {MOST_VALUES}, as in {name}={from}..{to}:5",
            from = from as f32,
            to = to as f32
        );
    };
    let exact = (0..count).map(|step| (from + (to - from) * step as f64 / (count - 1) as f64) as f32);
    let mut values: Vec<_> = exact.map(|value| if whole { value.round() } else { rounded(value, 5) }).collect();
    values.dedup();
    Ok(values)
}
