//! A fair comparison: the other models' parameters, fitted to one model's highlight.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{Quat, Vec3};

use super::curves::{Reflector, midpoints, toward};
use super::{compared, name_default_material, rounded, view_showing};
use crate::brdf::{Directions, Field, FileModel, ModelFiles, ParameterKind};
use crate::optics::{Input, LightingModel, Model, Surface};
use crate::scene::{Choice, Color, Lighting, Material, ParameterValue, Scene, View};

/// The least and greatest exponent tried.
const EXPONENTS: (f32, f32) = (0.05, 1e5);

/// What makes the other models look most like one.
#[derive(Clone, Debug, PartialEq)]
pub struct Fit {
    /// The material with the fitted parameters. The model that was fitted to sees no change in it.
    pub material: Material,
    /// The other models.
    pub matches: Vec<Match>,
}

/// How near one model comes.
#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    /// The model.
    pub lighting: Lighting,
    /// What its views need, since Phong and Blinn-Phong share one `shininess`. None if it has none.
    pub exponent_scale: Option<f32>,
    /// The root mean square error before the fit, as a share of the highlight's own root mean square.
    pub error_before: f32,
    /// The error that is left.
    pub error: f32,
    /// The names of its own parameters that were fitted, if it is from a file. Its errors are then of both terms.
    pub own: Vec<String>,
}

impl Fit {
    /// Fits to the highlight that `current` gives `material`. The other models keep the options they have in `views`.
    pub fn new(material: &Material, current: &View, views: &[View], files: &ModelFiles) -> Self {
        let source = Model::new(current, None, material, files);
        let mut target = Target::new(&Reflector::new(material, current, files), files);
        let (mut fitted, mut matches) = (material.clone(), Vec::new());
        // A measured material does not read `diffuse`, so its matte part has to be found.
        let matte = source.as_file().filter(|it| !it.file().reads(Field::Diffuse)).map(|_| target.take_matte());
        // Models share `shininess` and `roughness`, so each is fitted once, and never if the source reads it.
        let (mut has_exponent, mut has_roughness) = (source.reads(Input::Shininess), source.reads(Input::Roughness));
        let others = compared(views).into_iter().filter(|&lighting| lighting != current.lighting_for(None));
        let (built_in, from_files): (Vec<_>, Vec<_>) = others.partition(|lighting| lighting.is_built_in());
        for lighting in built_in {
            let mut view = view_showing(lighting, views);
            let (model, error_before) = (Model::new(&view, None, material, files), target.error(material, &view));
            if model.reads(Input::Shininess) {
                match std::mem::replace(&mut has_exponent, true) {
                    true => target.fit_scale(&fitted, &mut view),
                    false => target.fit_exponent(&mut fitted, &mut view),
                }
            } else if model.reads(Input::Roughness) && !std::mem::replace(&mut has_roughness, true) {
                target.fit_microfacets(&mut fitted, &view);
            }
            let exponent_scale = model.reads(Input::Shininess).then_some(view.exponent_scale);
            matches.push(Match {
                lighting,
                exponent_scale,
                error_before,
                error: target.error(&fitted, &view),
                own: Vec::new(),
            });
        }
        if let Some(matte) = matte {
            // Cook-Torrance dims the diffuse colour and the others do not, so it suits whichever is shown.
            let is_dimmed = views.iter().any(|view| view.lighting_for(None) == Lighting::CookTorrance);
            let share = if is_dimmed { (1.0 - fitted.specular_weight).max(matte.max_element()).max(1e-3) } else { 1.0 };
            fitted.diffuse = (matte / share).map(|value| rounded(value, 3));
        }
        let taken = source.as_file().map_or(&[][..], |it| it.file().parameters());
        for (lighting, file) in from_files.into_iter().filter_map(|it| Some((it, files.get(it)?))) {
            let free = file.parameters().iter().filter(|it| taken.iter().all(|other| other.name != it.name));
            let (free, error_before) = (free.collect::<Vec<_>>(), target.whole_error(material, &file));
            target.fit_own(&mut fitted, &file, &free);
            let own = free.iter().map(|it| it.name.clone()).filter(|it| fitted.parameters.contains_key(it)).collect();
            matches.push(Match {
                lighting,
                exponent_scale: None,
                error_before,
                error: target.whole_error(&fitted, &file),
                own,
            });
        }
        Self { material: fitted, matches }
    }

    /// Changes the material called `name`, or the default one for the empty name, and the views' exponent scales.
    pub fn apply(&self, scene: &mut Scene, name: &str) {
        let name = if name.is_empty() { name_default_material(scene) } else { name.to_owned() };
        scene.materials.insert(name, self.material.clone());
        let mut views = scene.panes();
        for view in &mut views {
            let found = self.matches.iter().find(|it| it.lighting == view.lighting_for(None));
            view.exponent_scale = found.and_then(|it| it.exponent_scale).unwrap_or(view.exponent_scale);
        }
        if views != scene.panes() {
            scene.views = views;
        }
    }

    /// A line for each fitted model: its parameters and the error left.
    pub fn lines(&self) -> Vec<String> {
        let Material { specular, shininess, specular_weight, roughness, f0, .. } = self.material;
        let color = |color: Color| format!("({:.3}, {:.3}, {:.3})", color.x, color.y, color.z);
        self.matches
            .iter()
            .map(|Match { lighting, exponent_scale, error_before, error, own }| {
                let value = |name: &String| match self.material.parameters[name] {
                    ParameterValue::Number(number) => format!("{name} {number}"),
                    ParameterValue::Triple(parts) => format!("{name} {}", color(parts)),
                    ParameterValue::Bool(on) => format!("{name} {on}"),
                };
                let parameters = match exponent_scale {
                    _ if !own.is_empty() => own.iter().map(value).collect::<Vec<_>>().join(", "),
                    _ if !lighting.is_built_in() => "no parameter of its own to fit".to_owned(),
                    Some(scale) => format!("shininess {shininess} × {scale}, specular {}", color(specular)),
                    None => format!("roughness {roughness}, specular weight {specular_weight}, f0 {}", color(f0)),
                };
                let (before, after) = (100.0 * error_before, 100.0 * error);
                format!("{}: {parameters}. Error {after:.1}%, from {before:.1}%.", lighting.label())
            })
            .collect()
    }
}

/// A point on a sphere that is seen from +Z.
struct Sample {
    normal: Vec3,
    to_light: Vec3,
    /// The area of the picture that it stands for.
    weight: f32,
    /// The highlight.
    wanted: Color,
    /// Both terms.
    whole: Color,
}

/// The highlight to match: on a sphere, with the light 0°, 30° and 60° from the eye.
struct Target<'a>(Vec<Sample>, &'a ModelFiles);

impl<'a> Target<'a> {
    fn new(reflector: &Reflector, files: &'a ModelFiles) -> Self {
        let mut samples = Vec::new();
        for angle in [0.0, 30.0, 60.0] {
            let (to_light, onto_half_vector) = (toward(angle), Quat::from_rotation_y(0.5 * angle.to_radians()));
            // Rings crowd around the peak, for sharp highlights. Half of each is enough, by symmetry.
            for (t, turn) in midpoints(40).flat_map(|t| midpoints(8).map(move |turn| (t, PI * turn))) {
                let (sin, cos) = (FRAC_PI_2 * t * t * t).sin_cos();
                let normal = onto_half_vector * Vec3::new(sin * turn.cos(), sin * turn.sin(), cos);
                let lobes = reflector.lobes(normal, to_light, Vec3::Z);
                let (wanted, whole) = (lobes.specular, lobes.sum());
                samples.push(Sample { normal, to_light, weight: normal.z * sin * t * t, wanted, whole });
            }
        }
        samples.retain(|sample| sample.weight > 0.0);
        Self(samples, files)
    }

    /// Takes the Lambertian part out of the highlight, and gives its colour: the level that most of the sphere reaches.
    fn take_matte(&mut self) -> Color {
        let cosine = |sample: &Sample| sample.normal.dot(sample.to_light);
        let lit = || self.0.iter().filter(|sample| cosine(sample) > 0.2 && sample.normal.z > 0.2);
        let level = |channel: usize| {
            let mut levels: Vec<_> = lit().map(|sample| sample.wanted[channel] / cosine(sample)).collect();
            levels.sort_by(f32::total_cmp);
            levels[levels.len() / 20].clamp(0.0, 1.0)
        };
        let matte = Vec3::from([0, 1, 2].map(level));
        self.0.iter_mut().for_each(|it| it.wanted = (it.wanted - matte * cosine(it).max(0.0)).max(Vec3::ZERO));
        matte
    }

    /// As [`Target::error`], but of both terms, for a model from a file.
    fn whole_error(&self, material: &Material, file: &FileModel) -> f32 {
        let lit = || self.0.iter().filter(|sample| sample.normal.dot(sample.to_light) > 0.0);
        let directions = |&Sample { normal: n, to_light: l, .. }: &Sample| {
            let x = Vec3::Y.cross(n).normalize_or(Vec3::X);
            Directions { l, v: Vec3::Z, n, x, y: n.cross(x) }
        };
        let mut values = file.values(material);
        values.parameters = file.parameter_values(&material.parameters);
        let found = file.evaluate_all(&values, &lit().map(directions).collect::<Vec<_>>());
        let (mut missed, mut wanted) = (0.0, f64::MIN_POSITIVE);
        for (sample, found) in lit().zip(found) {
            let found = if found.is_finite() { found } else { Vec3::ZERO };
            missed += f64::from(sample.weight) * (found - sample.whole).as_dvec3().length_squared();
            wanted += f64::from(sample.weight) * sample.whole.as_dvec3().length_squared();
        }
        (missed / wanted).sqrt().min(1e6) as f32
    }

    /// Fits the `free` numbers and colours of `file` within their sliders' ranges, by coordinate descent.
    fn fit_own(&self, material: &mut Material, file: &FileModel, free: &[&crate::brdf::Parameter]) {
        const ROUNDS: usize = 4;
        for parameter in (0..ROUNDS).flat_map(|_| free) {
            let (least, most) = (*parameter.range.start(), *parameter.range.end());
            let (channels, wrap): (usize, fn(Vec3) -> ParameterValue) = match parameter.kind {
                ParameterKind::Float => (1, |parts| ParameterValue::Number(parts.x)),
                ParameterKind::Triple => (3, ParameterValue::Triple),
                ParameterKind::Int | ParameterKind::Bool => continue,
            };
            for channel in (0..channels).filter(|_| most > least) {
                let given = material.parameters.get(&parameter.name).and_then(|&value| parameter.encode(value));
                let now = given.or(parameter.encode(parameter.default)).unwrap_or_default().truncate();
                let with = |share: f32| {
                    let (mut parts, mut changed) = (now, material.clone());
                    parts[channel] = rounded(least + share * (most - least), 3);
                    changed.parameters.insert(parameter.name.clone(), wrap(parts));
                    changed
                };
                let best = with(minimise((1e-3, 1.0), |share| self.whole_error(&with(share), file)));
                if self.whole_error(&best, file) < self.whole_error(material, file) {
                    *material = best;
                }
            }
        }
    }

    fn is_black(&self) -> bool {
        self.0.iter().all(|sample| sample.wanted.max_element() < 1e-9)
    }

    /// Each sample with the highlight that `view` gives `material` there.
    fn drawn(&self, material: &Material, view: &View) -> impl Iterator<Item = (&Sample, Color)> {
        let reflector = Reflector::new(material, view, self.1);
        self.0.iter().map(move |sample| (sample, reflector.highlight(sample.normal, sample.to_light, Vec3::Z)))
    }

    fn error(&self, material: &Material, view: &View) -> f32 {
        let (mut missed, mut wanted) = (0.0, 0.0);
        for (sample, found) in self.drawn(material, view) {
            missed += f64::from(sample.weight) * (found - sample.wanted).as_dvec3().length_squared();
            wanted += f64::from(sample.weight) * sample.wanted.as_dvec3().length_squared();
        }
        // Beside no highlight at all, any highlight is wholly wrong.
        if self.is_black() { f32::from(missed > 1e-6) } else { (missed / wanted).sqrt() as f32 }
    }

    /// The colour by which to multiply the highlight of `white`, by least squares.
    fn gain(&self, white: &Material, view: &View) -> Color {
        let (mut along, mut norm) = (Vec3::ZERO, 0.0);
        for (sample, found) in self.drawn(white, view) {
            along += sample.weight * found.x * sample.wanted;
            norm += sample.weight * found.x * found.x;
        }
        along / norm.max(f32::MIN_POSITIVE)
    }

    /// The best of the materials that `make` gives for a parameter within `range`.
    fn best(&self, range: (f32, f32), view: &View, make: impl Fn(f32) -> Material) -> Material {
        make(minimise(range, |parameter| self.error(&make(parameter), view)))
    }

    fn fit_scale(&self, material: &Material, view: &mut View) {
        if !self.is_black() && material.shininess > 0.0 {
            let error = |exponent_scale| self.error(material, &View { exponent_scale, ..view.clone() });
            let now = view.exponent_scale.max(0.01);
            view.exponent_scale = minimise((now.min(0.01), now.max(100.0)), error);
        }
    }

    fn fit_exponent(&self, material: &mut Material, view: &mut View) {
        if self.is_black() {
            material.specular = Vec3::ZERO;
            return;
        }
        view.exponent_scale = 1.0;
        *material = self.best(EXPONENTS, view, |shininess| {
            let white = Material { shininess, specular: Vec3::ONE, ..material.clone() };
            Material { specular: self.gain(&white, view).map(|value| rounded(value, 3)), ..white }
        });
    }

    fn fit_microfacets(&self, material: &mut Material, view: &View) {
        if self.is_black() {
            material.specular_weight = 0.0;
            return;
        }
        *material = self.best((Surface::LEAST_ROUGHNESS, 1.0), view, |roughness| {
            let white = Material { roughness, specular_weight: 1.0, f0: Vec3::ONE, ..material.clone() };
            // At these angles F is nearly f0, so only s·f0 matters. s also dims the diffuse term, so it stays if it can.
            let gain = self.gain(&white, view);
            let specular_weight = material.specular_weight.max(rounded(gain.max_element(), 3)).clamp(1e-3, 1.0);
            Material { specular_weight, f0: (gain / specular_weight).map(|f0| rounded(f0.min(1.0), 3)), ..white }
        });
    }
}

/// Where `error` is least between two positive bounds, to three figures: a scan, then halving steps around the best.
fn minimise((least, most): (f32, f32), error: impl Fn(f32) -> f32) -> f32 {
    const SCAN: i32 = 16;
    let tried = |at: f32| (at, error(at));
    let better = |best: (f32, f32), other: (f32, f32)| if other.1 < best.1 { other } else { best };
    let mut ratio = (most / least).powf(1.0 / SCAN as f32);
    let mut best = (1..=SCAN).map(|step| tried(least * ratio.powi(step))).fold(tried(least), better);
    while ratio > 1.002 {
        ratio = ratio.sqrt();
        best = [best.0 / ratio, best.0 * ratio].map(|at| tried(at.clamp(least, most))).into_iter().fold(best, better);
    }
    rounded(best.0, 3)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Object, Shape, validate};

    fn fit(material: &Material, lighting: Lighting) -> Fit {
        Fit::new(material, &view_showing(lighting, &[]), &[], &Default::default())
    }

    #[test]
    fn blinn_phong_needs_about_four_times_phongs_exponent() {
        for shininess in [8.0, 100.0, 2000.0] {
            let material = Material { shininess, ..Material::DEFAULT };
            let Fit { material: fitted, matches } = fit(&material, Lighting::Phong);
            let (blinn, cook) = (&matches[0], &matches[1]);
            assert!((3.7..4.2).contains(&blinn.exponent_scale.unwrap()), "{blinn:?}");
            assert!(blinn.error < 0.07 && blinn.error_before > 0.5 && cook.error < 0.12, "{blinn:?} {cook:?}");
            // Walter et al. match Beckmann to an N·H exponent n by m² = 2/(n + 2).
            assert!((fitted.roughness / (2.0 / (4.0 * shininess + 2.0)).sqrt() - 1.0).abs() < 0.06, "{fitted:?}");
            assert_eq!(
                (fitted.shininess, fitted.specular, fitted.diffuse),
                (shininess, material.specular, material.diffuse)
            );
            let back = &fit(&material, Lighting::BlinnPhong).matches[0];
            assert!((0.22..0.28).contains(&back.exponent_scale.unwrap()), "{back:?}");
        }
    }

    #[test]
    fn a_metals_colour_moves_into_the_specular_colour() {
        let gold =
            Material { specular_weight: 1.0, roughness: 0.2, f0: Vec3::new(1.0, 0.766, 0.336), ..Material::DEFAULT };
        let Fit { material, matches } = fit(&gold, Lighting::CookTorrance);
        // Head on, the peak is s·f0 / (4m²).
        assert!((material.specular / (gold.f0 / 0.16)).abs_diff_eq(Vec3::ONE, 0.12), "{material:?}");
        assert_eq!((material.roughness, material.f0, matches[0].exponent_scale), (0.2, gold.f0, Some(1.0)));
        assert!(matches.iter().all(|it| it.error < 0.12), "{matches:?}");
    }

    #[test]
    fn every_legal_material_fits_into_a_valid_scene() {
        for (level, shininess) in [(0.0, 0.0), (1.0, 0.0), (0.0, 1e6), (1.0, 1e6)] {
            let (color, roughness) = (Vec3::splat(level), f32::from(shininess == 0.0));
            let material = Material {
                specular: color,
                f0: color,
                specular_weight: level,
                shininess,
                roughness,
                ..Material::DEFAULT
            };
            for &lighting in Lighting::ALL {
                let (fit, mut scene) = (fit(&material, lighting), Scene::default());
                fit.apply(&mut scene, "clay");
                assert!(fit.matches.iter().all(|it| it.error.is_finite()), "{:?}", fit.lines());
                assert!(validate::errors(&scene).is_empty(), "{:?}", fit.lines());
            }
        }
    }

    #[test]
    fn applying_changes_the_material_and_only_the_other_models_views() {
        let views: Vec<_> = Lighting::ALL.iter().map(|&lighting| view_showing(lighting, &[])).collect();
        let mut scene = Scene { views, objects: vec![Object::new(Shape::mesh("a.obj"))], ..Scene::default() };
        let fit = Fit::new(&Material::DEFAULT, &scene.views[0], &scene.views, &Default::default());
        fit.apply(&mut scene, "");
        assert_eq!(scene.material(&scene.objects[0].material), &fit.material);
        let scales: Vec<_> = scene.views.iter().map(|view| view.exponent_scale).collect();
        assert_eq!(scales[..3], [1.0, fit.matches[0].exponent_scale.unwrap(), 1.0]);
    }
}
