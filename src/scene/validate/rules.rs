//! The rule for every field.

use std::collections::HashSet;

use glam::Vec3;

use super::checker::{ANY, At, Checker, HALF_TURN, NOT_NEGATIVE, POSITIVE, Range, SHARE};
use super::wording::{closest, excerpt};
use crate::scene::limits::{self, SMALLEST};
use crate::scene::{
    Animation, Camera, Key, Light, LightKind, Lighting, Map, Material, Object, ParameterValue, Projection, ShadowMap,
    Shape, Source, Tool, VERSION, View, library,
};

// From where a colour of whole numbers looks like bytes. Sources of light are often far above 1 on purpose.
const SURFACE: f32 = 3.0;
const LAMP: f32 = 16.0;
const GLOW: f32 = 101.0;

/// What an animation moves.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Camera,
    Object,
    Light,
}

impl<'a> Checker<'a> {
    /// Checks the whole scene.
    pub fn everything(&mut self) {
        let (scene, at) = (self.scene, &At::SCENE);
        if !(1..=VERSION).contains(&scene.version) {
            let complaint = || format!("{} is not one that this Shadelab reads", scene.version);
            self.fail(&at.field("version"), || (complaint(), format!("write `version: {VERSION}`")));
        }
        self.camera(&at.field("camera"), &scene.camera);
        self.color(&at.field("ambient"), scene.ambient, LAMP);
        self.color(&at.field("background"), scene.background, LAMP);
        if let Some(environment) = &scene.environment {
            let at = at.field("environment");
            self.file(&at.field("path"), &environment.path);
            self.number(&at.field("intensity"), environment.intensity, NOT_NEGATIVE);
            self.number(&at.field("rotation"), environment.rotation, ANY);
        }
        let stops = Range(-limits::EXPOSURE, limits::EXPOSURE, "from -64 to 64 stops");
        self.number(&at.field("exposure"), scene.exposure, stops);
        let (materials, objects, tools) = (at.field("materials"), at.field("objects"), at.field("tools"));
        self.length(&materials, scene.materials.len());
        scene.materials.iter().for_each(|(name, material)| self.material(&materials.key(name), material));
        self.length(&objects, scene.objects.len());
        scene.objects.iter().enumerate().for_each(|(index, object)| self.object(&objects.index(index), object));
        self.list(&at.field("lights"), &scene.lights, Self::light);
        self.list(&at.field("views"), &scene.views, Self::view);
        let code = at.field("code");
        self.length(&code, scene.code.len());
        scene.code.keys().for_each(|path| self.file(&code.key(path), path));
        self.length(&tools, scene.tools.len());
        scene.tools.iter().enumerate().for_each(|(index, tool)| self.tool(&tools.index(index), tool));
        scene.lesson.iter().for_each(|lesson| self.lesson(&at.field("lesson"), lesson));
        if let Some(index) = first_past_triangle_limit(&scene.objects) {
            self.fail(&objects.index(index).field("shape"), || {
                let complaint = format!("takes the scene past the limit on triangles of {}", limits::TRIANGLES);
                (complaint, "use fewer segments; shapes of one kind with the same segments count once".into())
            });
        }
    }

    /// What its steps name is checked when a file is read, and never stops an edit.
    fn lesson(&mut self, at: &At, lesson: &crate::scene::Lesson) {
        self.length(&at.field("symbols"), lesson.symbols.len());
        self.list(&at.field("steps"), &lesson.steps, |checker, at, step| {
            checker.length(&at.field("set"), step.set.len());
            checker.length(&at.field("goal"), step.goal.len());
            checker.list(&at.field("controls"), &step.controls, |checker, at, control| {
                checker.numbers(&at.field("range"), &[control.range.0, control.range.1], ANY);
                checker.length(&at.field("choices"), control.choices.len());
            });
        });
    }

    fn camera(&mut self, at: &At, camera: &Camera) {
        let Camera { position, target, up, projection, near, aperture, focus_distance, ref animations } = *camera;
        let is_placed = self.vector(&at.field("position"), position) & self.vector(&at.field("target"), target);
        let has_up = self.direction(&at.field("up"), up);
        let sight = (target - position).as_dvec3();
        if is_placed && sight.length() < f64::from(SMALLEST) {
            let help = "move `position` or `target`, so that the camera has a way to look";
            self.fail(&at.field("position"), || ("is the same point as its `target`".into(), help.into()));
        } else if is_placed && has_up && sight.normalize().cross(up.as_dvec3().normalize()).length() < 1e-6 {
            let other = if up.z.abs() > up.y.abs() { "(0, 1, 0)" } else { "(0, 0, -1)" };
            let help = || format!("set `up: {other}`, or move the camera a little to one side");
            self.fail(&at.field("up"), || ("lies along the way that the camera looks".into(), help()));
        }
        let lens = at.field("projection");
        match projection {
            Projection::Perspective { fov_y } => {
                let range = Range(SMALLEST, 180_f32.next_down(), "above 0 and below 180 degrees");
                self.number(&lens.field("fov_y"), fov_y, range)
            }
            Projection::Orthographic { height } => self.number(&lens.field("height"), height, POSITIVE),
        };
        for (name, value) in [("near", near), ("aperture", aperture), ("focus_distance", focus_distance)] {
            self.number(&at.field(name), value, NOT_NEGATIVE);
        }
        self.animations(at, animations, Owner::Camera);
    }

    fn material(&mut self, at: &At, material: &Material) {
        let parameters = at.field("parameters");
        self.length(&parameters, material.parameters.len());
        for (name, value) in &material.parameters {
            match *value {
                ParameterValue::Number(number) => _ = self.number(&parameters.key(name), number, ANY),
                ParameterValue::Triple(parts) => _ = self.vector(&parameters.key(name), parts),
                ParameterValue::Bool(_) => {}
            }
        }
        for (name, color, suspect) in [
            ("ambient", material.ambient, SURFACE),
            ("diffuse", material.diffuse, SURFACE),
            ("emissive", material.emissive, GLOW),
            ("specular", material.specular, LAMP),
        ] {
            self.color(&at.field(name), color, suspect);
        }
        for (name, value, range) in [
            ("shininess", material.shininess, NOT_NEGATIVE),
            ("specular_weight", material.specular_weight, SHARE),
            ("roughness", material.roughness, NOT_NEGATIVE),
            ("ior", material.ior, POSITIVE),
            ("abbe", material.abbe, NOT_NEGATIVE),
            ("metallic", material.metallic, SHARE),
            ("opacity", material.opacity, SHARE),
            ("alpha_cutoff", material.alpha_cutoff, NOT_NEGATIVE),
            ("anisotropy", material.anisotropy, Range((-1_f32).next_up(), 1_f32.next_down(), "above -1 and below 1")),
        ] {
            self.number(&at.field(name), value, range);
        }
        self.numbers(&at.field("f0"), &material.f0.to_array(), SHARE);
        self.numbers(&at.field("absorption"), &material.absorption.to_array(), NOT_NEGATIVE);
        self.numbers(&at.field("scattering"), &material.scattering.to_array(), NOT_NEGATIVE);
        let Material { reflection, transmission, .. } = *material;
        if self.number(&at.field("reflection"), reflection, SHARE)
            & self.number(&at.field("transmission"), transmission, SHARE)
            && reflection + transmission > 1.0 + 1e-6
        {
            let complaint = || format!("{transmission} and `reflection` {reflection} add up to more than 1");
            self.fail(&at.field("transmission"), || (complaint(), "lower one of them".into()));
        }
        for (name, map) in material.maps() {
            if let Some(map) = map {
                self.map(&at.field(name), map);
            }
        }
    }

    fn map(&mut self, at: &At, map: &Map) {
        let Map { source, scale, offset, rotation, strength, uv_set, .. } = map;
        self.count(&at.field("uv_set"), *uv_set, 0, 1, "sets of texture coordinates");
        self.number(&at.field("rotation"), *rotation, ANY);
        self.vector(&at.field("scale"), *scale);
        self.vector(&at.field("offset"), *offset);
        self.number(&at.field("strength"), *strength, ANY);
        let at = at.field("source");
        let colors: &[Vec3] = match source {
            Source::Image { path } => return self.file(&at.field("path"), path),
            Source::UvGrid => return,
            Source::Checker { colors, squares } => {
                self.count(&at.field("squares"), *squares, 1, limits::TEXTURE_SIDE, "texture size");
                &[colors.0, colors.1]
            }
            Source::Wood { colors } | Source::Marble { colors } => &[colors.0, colors.1],
            Source::Ramp { colors } => colors,
        };
        if colors.is_empty() {
            self.fail(&at.field("colors"), || ("must not be empty".into(), "list at least one colour".into()));
        }
        self.list(&at.field("colors"), colors, |checker, at, color| checker.color(at, *color, SURFACE));
    }

    fn object(&mut self, at: &At, object: &'a Object) {
        let Object { shape, material, part_materials, position, rotation, scale, animations, .. } = object;
        self.shape(&at.field("shape"), shape);
        object.lighting.into_iter().for_each(|pinned| self.lighting(&at.field("lighting"), pinned));
        if let Some(words) = self.unknown_material(material) {
            self.fail(&at.field("material"), words);
        }
        let parts = at.field("part_materials");
        self.length(&parts, part_materials.len());
        for (part, material) in part_materials {
            if let Some(words) = self.unknown_material(material) {
                self.fail(&parts.key(part), words);
            }
        }
        self.vector(&at.field("position"), *position);
        self.vector(&at.field("rotation"), *rotation);
        self.factors(&at.field("scale"), &scale.to_array());
        self.animations(at, animations, Owner::Object);
    }

    fn shape(&mut self, at: &At, shape: &Shape) {
        let mut sizes = |name, values: &[f32]| self.numbers(&at.field(name), values, POSITIVE);
        let (_, segments) = match *shape {
            Shape::Sphere { radius, segments } => (sizes("radius", &[radius]), segments),
            Shape::Plane { size, segments } => (sizes("size", &size.to_array()), segments),
            Shape::Cube { size, segments } => (sizes("size", &size.to_array()), segments),
            Shape::Cylinder { radius, height, segments } | Shape::Cone { radius, height, segments } => {
                (sizes("radius", &[radius]) & sizes("height", &[height]), segments)
            }
            Shape::Torus { radius, tube, segments } => (sizes("radius", &[radius]) & sizes("tube", &[tube]), segments),
            Shape::Mesh { ref path, weighting: _, crease_angle } => {
                self.number(&at.field("crease_angle"), crease_angle, HALF_TURN);
                return self.file(&at.field("path"), path);
            }
        };
        self.count(&at.field("segments"), segments, shape.fewest_segments(), limits::SEGMENTS, "segments");
    }

    fn light(&mut self, at: &At, light: &Light) {
        let Light { kind, position, direction, color, intensity, attenuation, ref animations, .. } = *light;
        let spread = at.field("kind");
        if let LightKind::Spot { angle, exponent } = kind {
            self.number(&spread.field("angle"), angle, HALF_TURN);
            self.number(&spread.field("exponent"), exponent, NOT_NEGATIVE);
        } else if let LightKind::Area { size } = kind {
            self.numbers(&spread.field("size"), &size.to_array(), POSITIVE);
        }
        self.vector(&at.field("position"), position);
        match kind {
            LightKind::Point => self.vector(&at.field("direction"), direction),
            _ => self.direction(&at.field("direction"), direction),
        };
        self.color(&at.field("color"), color, LAMP);
        self.number(&at.field("intensity"), intensity, NOT_NEGATIVE);
        if self.numbers(&at.field("attenuation"), &attenuation.to_array(), NOT_NEGATIVE)
            && attenuation == Vec3::ZERO
            && matches!(kind, LightKind::Point | LightKind::Spot { .. })
        {
            let help = "the light is divided by c1 + c2·d + c3·d²; for no falloff use (1, 0, 0)";
            self.fail(&at.field("attenuation"), || ("must not be all zero".into(), help.into()));
        }
        self.animations(at, animations, Owner::Light);
    }

    fn animations(&mut self, at: &At, animations: &[Animation], owner: Owner) {
        self.list(&at.field("animations"), animations, |checker, at, it| checker.animation(at, it, owner));
    }

    fn animation(&mut self, at: &At, animation: &Animation, owner: Owner) {
        let period = match *animation {
            Animation::Orbit { center, axis, period } => {
                self.vector(&at.field("center"), center);
                self.direction(&at.field("axis"), axis);
                period
            }
            Animation::BackAndForth { offset, period } => {
                self.vector(&at.field("offset"), offset);
                period
            }
            Animation::Pulse { amount, period } => {
                self.number(&at.field("amount"), amount, SHARE);
                period
            }
            Animation::Keyframes { ref keys, repeat: _ } => {
                self.list(&at.field("keys"), keys, Self::key);
                return self.idle_fields(&at.field("keys"), keys, owner);
            }
        };
        self.factors(&at.field("period"), &[period]);
    }

    fn key(&mut self, at: &At, key: &Key) {
        let Key { time, position, rotation, scale, direction, color, intensity, target } = *key;
        self.number(&at.field("time"), time, ANY);
        // A key's scale may be zero: that is how a thing grows out of nothing.
        for (name, value) in [("position", position), ("rotation", rotation), ("scale", scale), ("target", target)] {
            self.vector(&at.field(name), value.unwrap_or_default());
        }
        self.direction(&at.field("direction"), direction.unwrap_or(Vec3::Y));
        self.color(&at.field("color"), color.unwrap_or_default(), LAMP);
        self.number(&at.field("intensity"), intensity.unwrap_or_default(), NOT_NEGATIVE);
    }

    /// Warns of each field of `keys` that means nothing to their `owner`, at its first use.
    fn idle_fields(&mut self, at: &At, keys: &[Key], owner: Owner) {
        let (what, fields) = match owner {
            Owner::Camera => ("the camera", "`position` and `target`"),
            Owner::Object => ("an object", "`position`, `rotation` and `scale`"),
            Owner::Light => ("a light", "`position`, `direction`, `color` and `intensity`"),
        };
        let mut check = |name, applies_to: Owner, is_set: fn(&Key) -> bool| {
            if let Some(index) = keys.iter().position(is_set).filter(|_| owner != applies_to) {
                let words = || (format!("does nothing for {what}"), format!("the keys of {what} can set {fields}"));
                self.warn(&at.index(index).field(name), words);
            }
        };
        check("rotation", Owner::Object, |key| key.rotation.is_some());
        check("scale", Owner::Object, |key| key.scale.is_some());
        check("direction", Owner::Light, |key| key.direction.is_some());
        check("color", Owner::Light, |key| key.color.is_some());
        check("intensity", Owner::Light, |key| key.intensity.is_some());
        check("target", Owner::Camera, |key| key.target.is_some());
    }

    fn shadow_map(&mut self, at: &At, ShadowMap { size, bias, slope_bias, pcf_radius }: ShadowMap) {
        self.count(&at.field("size"), size, limits::LEAST_SHADOW_MAP_SIDE, limits::SHADOW_MAP_SIDE, "shadow map size");
        self.number(&at.field("bias"), bias, NOT_NEGATIVE);
        self.number(&at.field("slope_bias"), slope_bias, NOT_NEGATIVE);
        self.count(&at.field("pcf_radius"), pcf_radius, 0, limits::PCF_RADIUS, "PCF radius");
        let (lights, most) = (self.scene.lights.iter().filter(|light| !light.hidden).count(), limits::SHADOWED_LIGHTS);
        if lights > most {
            let help = "put the lights whose shadows matter first, or use the Ray renderer";
            self.warn(at, || (format!("shadows only the first {most} of the {lights} lights"), help.into()));
        }
    }

    fn lighting(&mut self, at: &At, lighting: Lighting) {
        match lighting {
            Lighting::File { path } => self.file(&at.field("path"), path.text()),
            Lighting::Library { name } if library::find(name.text()).is_none() => self.fail(at, || {
                let names = || library::LIBRARY.iter().map(library::Entry::name);
                let help = match closest(name.text(), names()) {
                    Some(meant) => format!("did you mean {meant:?}?"),
                    None => format!("choose from {}", names().collect::<Vec<_>>().join(", ")),
                };
                (format!("names {:?}, which is not in the library", excerpt(name.text())), help)
            }),
            _ => {}
        }
    }

    fn view(&mut self, at: &At, view: &View) {
        self.lighting(&at.field("lighting"), view.lighting);
        self.count(&at.field("depth"), view.depth, 1, limits::DEPTH, "depth");
        self.count(&at.field("samples"), view.samples.unwrap_or(1), 1, limits::SAMPLES, "samples");
        self.number(&at.field("exponent_scale"), view.exponent_scale, NOT_NEGATIVE);
        if let Some(map) = view.shadow_map {
            self.shadow_map(&at.field("shadow_map"), map);
        }
        self.list(&at.field("muted_lights"), &view.muted_lights, |checker, at, light| {
            checker.place(at, *light, checker.scene.lights.len(), "light");
        });
    }

    fn tool(&mut self, at: &At, tool: &'a Tool) {
        if let Tool::Wipe { panes } | Tool::Flicker { panes } | Tool::Difference { panes, .. } = tool {
            self.place(&at.field("panes"), panes.0.max(panes.1), self.scene.views.len().max(1), "view");
        }
        match tool {
            Tool::Difference { gain, .. } => _ = self.number(&at.field("gain"), *gain, ANY),
            Tool::Probe { at: point } => _ = self.numbers(&at.field("at"), &point.to_array(), ANY),
            Tool::Profile { from, to } => {
                self.numbers(&at.field("from"), &from.to_array(), ANY);
                self.numbers(&at.field("to"), &to.to_array(), ANY);
            }
            Tool::ShadowMap { pane, .. } => self.place(&at.field("pane"), *pane, self.scene.views.len().max(1), "view"),
            Tool::Code { against, .. } => against.iter().for_each(|it| self.lighting(&at.field("against"), *it)),
            Tool::Physics { .. } | Tool::Lobes { .. } => {}
            Tool::Plots { material, .. } => {
                if let Some(words) = self.unknown_material(material) {
                    self.warn(&at.field("material"), words);
                }
            }
            Tool::Wipe { .. } | Tool::Flicker { .. } | Tool::Sweep { .. } | Tool::Terms | Tool::Pipeline | Tool::Uv => {
            }
        }
    }

    /// Warns of a reference to a place beyond the end of a list.
    fn place(&mut self, at: &At, index: usize, length: usize, what: &str) {
        if index >= length {
            let help = || format!("{what}s are counted from 0, and the scene has {length}");
            self.warn(at, || (format!("names {what} {index}, which does not exist"), help()));
        }
    }
}

/// The object with which the distinct built-in meshes come to more than the limit on triangles.
fn first_past_triangle_limit(objects: &[Object]) -> Option<usize> {
    let search = |is_new_torus: &mut dyn FnMut((u32, u32)) -> bool| {
        let (mut seen, mut total) = ([[false; limits::SEGMENTS as usize + 1]; 5], 0);
        objects.iter().position(|object| {
            let mut is_new = |kind: usize, n: u32| !std::mem::replace(&mut seen[kind][n as usize], true);
            let (per_square, n) = match object.shape {
                Shape::Sphere { segments: n @ ..=limits::SEGMENTS, .. } if is_new(0, n) => (2, n),
                Shape::Plane { segments: n @ ..=limits::SEGMENTS, .. } if is_new(1, n) => (2, n),
                Shape::Cube { segments: n @ ..=limits::SEGMENTS, .. } if is_new(2, n) => (12, n),
                Shape::Cylinder { segments: n @ ..=limits::SEGMENTS, .. } if is_new(3, n) => (1, n + 1),
                Shape::Cone { segments: n @ ..=limits::SEGMENTS, .. } if is_new(4, n) => (1, n),
                Shape::Torus { radius, tube, segments: n @ ..=limits::SEGMENTS }
                    if is_new_torus((n, (tube / radius).to_bits())) =>
                {
                    (2, n)
                }
                _ => return false,
            };
            total += per_square * u64::from(n).pow(2);
            total > limits::TRIANGLES
        })
    };
    // Tori also differ by their proportions. Telling all of them apart takes memory, so first try without.
    let (mut last, mut tori) = (None, HashSet::new());
    search(&mut |torus| last.replace(torus) != Some(torus))?;
    search(&mut |torus| tori.insert(torus))
}
