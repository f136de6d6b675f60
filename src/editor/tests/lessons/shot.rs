//! A lesson's scene at one moment, and the measures that its promises are stated in.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, vec2};

use crate::analysis::probe::{Probe, probe};
use crate::analysis::profile::Profile;
use crate::picture::{Picture, Progress, Request};
use crate::render::Renderers;
use crate::scene::file::Values;
use crate::scene::{Material, Renderer, Scene, Tool, View};
use crate::stage::{Assets, Stage, TexturedMaterial};
use crate::trace::Tracer;

/// The side of every picture.
pub const SIDE: u32 = 160;

/// A scene, ready to be drawn.
pub struct Shot {
    /// The scene.
    pub scene: Scene,
    stage: Stage,
}

impl Shot {
    /// `scene` at time 0.
    pub fn new(scene: &Scene) -> Self {
        Self::at(scene, 0.0)
    }

    /// `scene` at `time`.
    pub fn at(scene: &Scene, time: f32) -> Self {
        let assets = Assets::new("");
        assets.load(scene);
        Self { scene: scene.clone(), stage: Stage::new(scene, time, &assets) }
    }

    /// The same with one value changed.
    pub fn with(&self, address: &str, spelling: &str) -> Self {
        Self::new(Values::of(&self.scene).with(address, spelling).unwrap().scene())
    }

    /// The z-buffer stands in for the GPU, so that no adapter is needed.
    fn view(&self, pane: usize) -> View {
        let view = self.scene.panes().swap_remove(pane);
        match view.renderer {
            Renderer::Gpu => View { renderer: Renderer::Zbuffer, samples: Some(1), ..view },
            Renderer::Path => View { samples: Some(12), ..view },
            _ => view,
        }
    }

    /// The picture of `pane`.
    pub fn pane(&self, pane: usize) -> Picture {
        let request = Request::new(SIDE, SIDE);
        Renderers::default().render(&self.stage, &self.view(pane), &request, &Progress::default()).unwrap()
    }

    fn probe_pixel(&self, pane: usize, pixel: Vec2) -> Probe {
        let request = Request::new(SIDE, SIDE);
        probe(&self.scene, &self.stage, &self.view(pane), &request, pixel.as_uvec2(), &mut Tracer::default())
    }

    /// Where `point` appears.
    pub fn pixel(&self, point: Vec3) -> Vec2 {
        self.stage.viewpoint.project(point, UVec2::splat(SIDE)).unwrap()
    }

    /// The probe of `pane` at a point as [`Tool`] measures it.
    pub fn probe_at(&self, pane: usize, at: Vec2) -> Probe {
        self.probe_pixel(pane, 0.5 * SIDE as f32 * (1.0 + at * vec2(1.0, -1.0)))
    }

    /// The probe of `pane` where the student clicked.
    pub fn probed(&self, pane: usize) -> Probe {
        let Tool::Probe { at } = self.scene.tools[0] else { panic!("the probe is not open") };
        self.probe_at(pane, at)
    }

    /// The colour that `pane` gives to `point`.
    pub fn color(&self, pane: usize, point: Vec3) -> Vec3 {
        self.probe_pixel(pane, self.pixel(point)).color
    }

    /// The pixels of `pane` that show the object at `index`.
    pub fn object(&self, pane: usize, index: usize) -> Vec<Vec3> {
        self.pane(pane).pixels.into_iter().zip(self.mask(index)).filter(|it| it.1).map(|it| it.0).collect()
    }

    /// For each pixel, whether the object at `index` fills all of it.
    pub fn mask(&self, index: usize) -> Vec<bool> {
        let paint = |diffuse| Material { unlit: true, diffuse, ..Material::DEFAULT };
        let paints = [Vec3::ZERO, Vec3::ONE].map(|color| Arc::new(TexturedMaterial::new(&paint(color), |_, _| None)));
        let mut stage = Stage { environment: None, background: Vec3::ZERO, lights: Vec::new(), ..self.stage.clone() };
        stage.instances.iter_mut().for_each(|it| it.material = paints[usize::from(it.object == index)].clone());
        let view = View { renderer: Renderer::Zbuffer, samples: Some(16), ..View::default() };
        let picture = Renderers::default().render(&stage, &view, &Request::new(SIDE, SIDE), &Progress::default());
        picture.unwrap().pixels.iter().map(|pixel| pixel.x > 0.99).collect()
    }

    /// The brightness of `pane` along a line, and its slope.
    pub fn profile(&self, pane: usize, from: Vec2, to: Vec2) -> [Vec<f32>; 2] {
        let Profile { brightness, slope } =
            Profile::new(&[(String::new(), &self.pane(pane))], self.scene.encoding, from, to);
        [brightness, slope].map(|mut plot| plot.series.remove(0).values)
    }

    /// What the Pipeline tool counts for `pane`.
    pub fn counts(&self, pane: usize) -> crate::raster::Counts {
        crate::raster::render_counted(&self.stage, &self.view(pane), UVec2::splat(SIDE), &Progress::default())
            .unwrap()
            .1
    }
}

/// The mean of `pixels`.
pub fn mean(pixels: &[Vec3]) -> Vec3 {
    pixels.iter().sum::<Vec3>() / pixels.len() as f32
}

/// The pixel with the most green, which on a red or blue object is the highlight.
pub fn peak(pixels: &[Vec3]) -> Vec3 {
    pixels.iter().copied().max_by(|a, b| a.y.total_cmp(&b.y)).unwrap()
}

/// How many of `pixels` have over half the green of the peak.
pub fn area(pixels: &[Vec3]) -> usize {
    let half = 0.5 * peak(pixels).y;
    pixels.iter().filter(|pixel| pixel.y > half).count()
}

/// The mean of the largest difference in any channel.
pub fn gap(a: &[Vec3], b: &[Vec3]) -> f32 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs().max_element()).sum::<f32>() / a.len() as f32
}

/// The largest change from one of `values` to the next.
pub fn jump(values: &[f32]) -> f32 {
    values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max)
}
