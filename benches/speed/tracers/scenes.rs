//! The racing scenes, each written once and spelt for Shadelab, POV-Ray and Mitsuba.

use std::f32::consts::PI;
use std::fmt::Write;

use glam::{Vec3, vec3};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Sphere,
    Plane,
    Cube,
    /// The mesh in `ring.obj`. Its `size` is twice its scale.
    Ring,
}

#[derive(Clone, Copy)]
struct Thing {
    shape: Shape,
    position: Vec3,
    /// Its extent along each axis.
    size: Vec3,
    rotation: Vec3,
    color: Vec3,
    /// The mirror share when ray-traced; Cook-Torrance's s when path-traced.
    shine: f32,
    roughness: f32,
    glass: bool,
}

/// A scene whose camera looks at the origin.
pub struct Race {
    pub name: &'static str,
    eye: Vec3,
    fov_y: f32,
    sky: f32,
    /// Whether [`SKY_FILE`] takes the place of that uniform sky.
    has_map: bool,
    depth: u32,
    things: Vec<Thing>,
    /// Position, intensity, and for an area light that shines down, its side.
    lights: Vec<(Vec3, f32, f32)>,
}

fn thing(shape: Shape, position: Vec3, size: Vec3, color: Vec3, shine: f32) -> Thing {
    Thing { shape, position, size, rotation: Vec3::ZERO, color, shine, roughness: 0.3, glass: false }
}

fn ball(position: Vec3, radius: f32, color: Vec3, shine: f32) -> Thing {
    thing(Shape::Sphere, position, Vec3::splat(2.0 * radius), color, shine)
}

fn floor(height: f32, side: f32, shine: f32) -> Thing {
    thing(Shape::Plane, height * Vec3::Y, Vec3::splat(side), Vec3::splat(0.55), shine)
}

pub fn mirror_spheres() -> Race {
    let things = vec![
        ball(vec3(-0.2, 0.0, -1.0), 0.7, vec3(0.7, 0.1, 0.1), 0.5),
        ball(vec3(0.15, -0.3, 0.0), 0.1, vec3(0.6, 0.1, 0.7), 0.5),
        ball(vec3(-0.3, 0.05, 0.0), 0.15, vec3(0.1, 0.6, 0.1), 0.5),
        floor(-0.7, 200.0, 0.5),
    ];
    let lights = vec![(Vec3::splat(5.0), 1.0, 0.0)];
    Race { name: "mirror spheres", eye: Vec3::Z, fov_y: 60.0, sky: 0.0, has_map: false, depth: 3, things, lights }
}

pub fn crowd() -> Race {
    let member = |i: u32| {
        let noise = Vec3::from([12.9, 78.2, 37.7].map(|rate| (rate * i as f32).sin()));
        let position = vec3((i / 32) as f32 - 16.0, 0.35, (i % 32) as f32 - 24.0) + 0.1 * noise.with_y(0.0);
        ball(position, 0.35, 0.45 + 0.35 * noise, 0.3)
    };
    let things = (0..1024).map(member).chain([floor(0.0, 200.0, 0.3)]).collect();
    let lights = vec![(vec3(20.0, 30.0, 20.0), 0.7, 0.0), (vec3(-20.0, 15.0, 5.0), 0.4, 0.0)];
    Race {
        name: "1,024 spheres",
        eye: vec3(0.0, 5.0, 11.0),
        fov_y: 40.0,
        sky: 0.0,
        has_map: false,
        depth: 5,
        things,
        lights,
    }
}

pub fn cornell() -> Race {
    let white = Vec3::splat(0.72);
    let wall = |position, rotation, color| Thing { position, rotation, color, ..floor(0.0, 2.0, 0.0) };
    let block = |position, height, turn: f32| Thing {
        rotation: turn * Vec3::Y,
        ..thing(Shape::Cube, position, vec3(0.6, height, 0.6), white, 0.0)
    };
    let things = vec![
        wall(Vec3::NEG_Y, Vec3::ZERO, white),
        wall(Vec3::Y, Vec3::ZERO, white),
        wall(Vec3::NEG_Z, 90.0 * Vec3::X, white),
        wall(Vec3::NEG_X, 90.0 * Vec3::Z, vec3(0.65, 0.06, 0.05)),
        wall(Vec3::X, 90.0 * Vec3::Z, vec3(0.12, 0.48, 0.13)),
        block(vec3(-0.34, -0.4, -0.28), 1.2, 17.0),
        block(vec3(0.33, -0.7, 0.38), 0.6, -17.0),
    ];
    let lights = vec![(0.99 * Vec3::Y, 1.0, 0.45)];
    Race { name: "Cornell box", eye: 3.8 * Vec3::Z, fov_y: 39.0, sky: 0.0, has_map: false, depth: 8, things, lights }
}

/// The Cornell box, with the mesh in place of the blocks.
pub fn mesh() -> Race {
    let mut race = Race { name: "a mesh of 500,000 triangles", ..cornell() };
    let ring = thing(Shape::Ring, vec3(0.0, -0.3, 0.0), Vec3::ONE, Vec3::splat(0.72), 0.0);
    race.things.splice(5.., [Thing { rotation: vec3(-25.0, 30.0, 0.0), ..ring }]);
    race
}

/// Blocks on a floor, under `count` point lights of the same power in all.
pub fn lamps(count: u32) -> Race {
    let block = |i: u32| Thing {
        rotation: 37.0 * i as f32 * Vec3::Y,
        ..thing(
            Shape::Cube,
            vec3((i / 16) as f32 - 8.0, 0.25, (i % 16) as f32 - 9.0),
            Vec3::splat(0.5),
            Vec3::splat(0.6),
            0.0,
        )
    };
    let lamp = |i: u32| {
        let [x, z] = [(i as f32 + 0.5) / count as f32, (0.618_034 * i as f32).fract()];
        (vec3(16.0 * x - 8.0, 1.7, 16.0 * z - 9.0), 16.0 / count as f32, 0.0)
    };
    let (things, lights) =
        ((0..256).map(block).chain([floor(0.0, 60.0, 0.0)]).collect(), (0..count).map(lamp).collect());
    Race {
        name: "point lights",
        has_map: false,
        eye: vec3(0.0, 5.0, 11.0),
        fov_y: 40.0,
        sky: 0.0,
        depth: 6,
        things,
        lights,
    }
}

pub fn studio() -> Race {
    let things = vec![
        ball(vec3(-2.2, 0.0, 0.0), 1.0, vec3(0.6, 0.05, 0.04), 0.25),
        Thing { roughness: 0.45, ..ball(Vec3::ZERO, 1.0, vec3(0.6, 0.4, 0.1), 0.8) },
        Thing { roughness: 0.18, ..ball(vec3(2.2, 0.0, 0.0), 1.0, vec3(0.05, 0.15, 0.6), 0.25) },
        Thing { glass: true, ..ball(vec3(0.9, -0.38, 2.4), 0.6, Vec3::ZERO, 0.0) },
        floor(-1.0, 10.0, 0.25),
    ];
    let lights = vec![(vec3(-2.0, 5.0, 2.0), 30.0, 2.5)];
    Race { name: "studio", eye: vec3(0.0, 1.7, 7.0), fov_y: 40.0, sky: 0.3, has_map: false, depth: 8, things, lights }
}

/// The studio's things, lit by [`sunny_sky`] alone. Through glass, no sampling of lights could find the sun.
pub fn outdoors() -> Race {
    let things = studio().things.into_iter().filter(|thing| !thing.glass).collect();
    Race { name: "under the sun", sky: 0.0, has_map: true, things, lights: Vec::new(), ..studio() }
}

/// Where [`outdoors`] expects its map.
pub const SKY_FILE: &str = "sky.hdr";

/// A panorama in which a sun a few texels wide gives most of the light.
pub fn sunny_sky() -> image::Rgb32FImage {
    image::Rgb32FImage::from_fn(1024, 512, |x, y| {
        let air = vec3(0.1, 0.2, 0.45).lerp(Vec3::splat(0.5), y as f32 / 256.0);
        let is_sun = x.abs_diff(140) <= 1 && y.abs_diff(150) <= 1;
        let color = if is_sun {
            vec3(2.2e4, 2e4, 1.7e4)
        } else if y < 256 {
            air
        } else {
            Vec3::splat(0.15)
        };
        color.to_array().into()
    })
}

fn list(Vec3 { x, y, z }: Vec3) -> String {
    format!("{x}, {y}, {z}")
}

impl Race {
    /// As a scene file, for the ray tracer or else the path tracer.
    pub fn ron(&self, ray: bool) -> String {
        let (mut materials, mut objects, mut lights) = (String::new(), String::new(), String::new());
        for (index, Thing { shape, position, size, rotation, color, shine, roughness, glass }) in
            self.things.iter().enumerate()
        {
            let size = if *shape == Shape::Ring { 0.5 * size } else { *size };
            let [position, size, rotation, ambient, color] =
                [*position, size, *rotation, 0.1 * color, *color].map(list);
            let (shine_is, glass) = (if ray { "reflection" } else { "specular_weight" }, u8::from(*glass));
            let _ = writeln!(
                materials,
                "\"{index}\": (ambient: ({ambient}), diffuse: ({color}), shininess: 25, {shine_is}: {shine}, \
                 roughness: {roughness}, transmission: {glass}),"
            );
            let ring = r#"Mesh(path: "ring.obj", crease_angle: 180)"#;
            let shape = ["Sphere(radius: 0.5)", "Plane(size: (1, 1))", "Cube()", ring][*shape as usize];
            let _ = writeln!(
                objects,
                "(shape: {shape}, material: \"{index}\", position: ({position}), scale: ({size}), rotation: ({rotation})),"
            );
        }
        for &(position, intensity, side) in &self.lights {
            let kind = match side {
                _ if ray => "Point".to_owned(),
                0.0 => "Point, attenuation: (0, 0, 1)".to_owned(),
                _ => format!("Area(size: ({side}, {side}))"),
            };
            let _ = writeln!(lights, "(kind: {kind}, position: ({}), intensity: {intensity}),", list(position));
        }
        let (encoding, renderer) = if ray { ("Linear", "Ray") } else { ("Srgb", "Path") };
        let (Self { fov_y, depth, .. }, eye, sky) = (self, list(self.eye), list(Vec3::splat(self.sky)));
        let environment = if self.has_map { format!("(path: \"{SKY_FILE}\")") } else { "None".to_owned() };
        format!(
            "(version: 1, encoding: {encoding}, environment: {environment},
            background: ({sky}), materials: {{{materials}}}, objects: [{objects}],
            lights: [{lights}], camera: (position: ({eye}), projection: Perspective(fov_y: {fov_y})),
            views: [(renderer: {renderer}, lighting: BlinnPhong, distribution: Ggx, masking: Smith, depth: {depth})])"
        )
    }

    /// For POV-Ray, at 16:9.
    pub fn pov(&self) -> String {
        let (depth, eye, zoom) = (self.depth, list(self.eye), 0.5 / (0.5 * self.fov_y).to_radians().tan());
        let mut text = format!(
            "#version 3.7;\nglobal_settings {{ assumed_gamma 1 max_trace_level {depth} }}\n\
             camera {{ location <{eye}> direction {zoom}*z right -16/9*x look_at 0 }}\n"
        );
        for &(position, intensity, _) in &self.lights {
            let _ = writeln!(text, "light_source {{ <{}> rgb {intensity} }}", list(position));
        }
        for &Thing { shape, position, size, color, shine, .. } in &self.things {
            let reach = 0.5 * size.with_y(0.0);
            let shape = match shape {
                Shape::Sphere => format!("sphere {{ <{}>, {}", list(position), reach.x),
                _ => format!("box {{ <{}>, <{}>", list(position - reach - 0.001 * Vec3::Y), list(position + reach)),
            };
            let finish = format!("diffuse 1 ambient 0.1 specular 0.5 roughness 1/25 reflection {shine}");
            let _ = writeln!(text, "{shape} pigment {{ rgb <{}> }} finish {{ {finish} }} }}", list(color));
        }
        text
    }

    /// For Mitsuba 3, at `side` pixels square.
    pub fn xml(&self, side: u32) -> String {
        let (Self { fov_y, sky, .. }, eye, vertices) = (self, list(self.eye), self.depth + 1);
        let mut text = format!(
            r#"<scene version="3.0.0"><integrator type="path"><integer name="max_depth" value="{vertices}"/></integrator>
            <sensor type="perspective"><float name="fov" value="{fov_y}"/><sampler type="multijitter"/>
            <transform name="to_world"><lookat origin="{eye}" target="0, 0, 0" up="0, 1, 0"/></transform>
            <film type="hdrfilm"><integer name="width" value="{side}"/><integer name="height" value="{side}"/>
            <rfilter type="box"/></film></sensor>"#
        );
        if *sky > 0.0 {
            let _ = write!(text, r#"<emitter type="constant"><rgb name="radiance" value="{sky}"/></emitter>"#);
        }
        if self.has_map {
            // Mitsuba puts the picture's edge along −Z, where Shadelab has its centre.
            let _ = write!(
                text,
                r#"<emitter type="envmap"><string name="filename" value="{SKY_FILE}"/>
                <transform name="to_world"><rotate y="1" angle="180"/></transform></emitter>"#
            );
        }
        let mut place = |thing: &Thing, inner: String| {
            let (kind, Vec3 { x, y, z }) =
                (["sphere", "rectangle", "cube", "obj"][thing.shape as usize], thing.rotation);
            let file = if thing.shape == Shape::Ring { r#"<string name="filename" value="ring.obj"/>"# } else { "" };
            let (lie_flat, size) = (if thing.shape == Shape::Plane { -90 } else { 0 }, list(0.5 * thing.size));
            let _ = write!(
                text,
                r#"<shape type="{kind}">{file}<transform name="to_world"><rotate x="1" angle="{lie_flat}"/>
                <scale value="{size}"/><rotate x="1" angle="{x}"/><rotate y="1" angle="{y}"/><rotate z="1" angle="{z}"/>
                <translate value="{}"/></transform>{inner}</shape>"#,
                list(thing.position)
            );
        };
        let matte = |color| format!(r#"<bsdf type="diffuse"><rgb name="reflectance" value="{}"/></bsdf>"#, list(color));
        for thing @ &Thing { color, shine, roughness, glass, .. } in &self.things {
            // An index of 7/3 gives the default f0.
            let glossy = format!(
                r#"<bsdf type="blendbsdf"><float name="weight" value="{shine}"/>{}<bsdf type="roughconductor">
                <string name="distribution" value="ggx"/><float name="alpha" value="{roughness}"/>
                <rgb name="eta" value="2.33333"/><rgb name="k" value="0"/></bsdf></bsdf>"#,
                matte(color)
            );
            let solid = format!(r#"<bsdf type="twosided">{}</bsdf>"#, if shine > 0.0 { glossy } else { matte(color) });
            place(thing, if glass { r#"<bsdf type="dielectric"/>"#.to_owned() } else { solid });
        }
        for &(position, intensity, side) in self.lights.iter().filter(|light| light.2 > 0.0) {
            let (radiance, black) = (PI * intensity / (side * side), matte(Vec3::ZERO));
            let lamp = Thing { position, rotation: 180.0 * Vec3::X, ..floor(0.0, side, 0.0) };
            place(&lamp, format!(r#"{black}<emitter type="area"><rgb name="radiance" value="{radiance}"/></emitter>"#));
        }
        for &(position, intensity, _) in self.lights.iter().filter(|light| light.2 == 0.0) {
            let (position, intensity) = (list(position), PI * intensity);
            let _ = write!(
                text,
                r#"<emitter type="point"><point name="position" value="{position}"/>
                <rgb name="intensity" value="{intensity}"/></emitter>"#
            );
        }
        text + "</scene>"
    }
}
