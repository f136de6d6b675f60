//! Blinn-Phong spelt as a file against the built-in one, on the scene of the panes' benchmark.

use super::median_ms;
use super::panes::{SIZE, frame_ms, scene};
use crate::gpu::Gpu;
use crate::picture::{Progress, Request};
use crate::render::Renderers;
use crate::scene::{Lighting, Renderer, View};
use crate::stage::{Assets, Stage};

const ROUNDS: usize = 5;

/// Prints the figures.
pub fn run() -> anyhow::Result<()> {
    let views = |renderer, samples| {
        [Lighting::library("blinn-phong"), Lighting::BlinnPhong].map(|lighting| View {
            renderer,
            lighting,
            samples: Some(samples),
            ..View::default()
        })
    };
    let mut gpu = Gpu::headless()?;
    report("a Gpu pane", 1.15, || views(Renderer::Gpu, 4).map(|view| frame_ms(&mut gpu, &scene(), &[view], SIZE)));

    let (stage, mut renderers) = (Stage::new(&scene(), 0.0, &Assets::new("")), Renderers::default());
    let mut trace = |view: &View| {
        let picture = renderers.render(&stage, view, &Request { size: SIZE, seed: 0 }, &Progress::default());
        assert!(picture.is_ok(), "nothing cancels it");
    };
    report("Ray", 2.0, || views(Renderer::Ray, 1).map(|view| median_ms(5, |_| trace(&view))));
    Ok(())
}

/// `measure` gives the milliseconds of the file and of the built-in model.
fn report(what: &str, goal: f64, mut measure: impl FnMut() -> [f64; 2]) {
    let mut ratios = [(); ROUNDS].map(|()| measure()).map(|[file, built_in]| file / built_in);
    ratios.sort_by(f64::total_cmp);
    let (least, median, most) = (ratios[0], ratios[ROUNDS / 2], ratios[ROUNDS - 1]);
    println!("{what}: the file takes {median:.2}x the built-in's time ({least:.2} to {most:.2}; goal {goal}x)");
}
