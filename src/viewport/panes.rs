//! Decides which panes need drawing, and keeps the CPU renderers at work on theirs.

use std::sync::Arc;

use bevy::prelude::*;

use super::{Brief, Shown, Step, Waker, Worker, lines};
use crate::gpu::{Overlay, PaneJob};
use crate::picture::{Picture, Progress, Request};
use crate::raster::{self, Counts};
use crate::render::Renderers;
use crate::scene::{Renderer, View};
use crate::stage::Stage;

/// What one pane is to show.
#[derive(Clone, Debug, PartialEq)]
pub struct PaneOrder {
    /// Its choices.
    pub view: View,
    /// How far through its work a scanline, z-buffer or painter's renderer stops, from 0 to 1.
    pub step: Option<f32>,
}

/// A CPU renderer's latest picture.
#[derive(Debug)]
pub struct Drawn {
    /// What it is a picture of, which may be an edit behind.
    pub stage: Arc<Stage>,
    /// The linear pixels.
    pub picture: Picture,
    /// The pixels as shown; fewer than the pane has, while they are coarse.
    pub image: Arc<image::RgbaImage>,
    /// Samples per pixel so far; 0 while it is coarse.
    pub samples: u32,
    /// The work that a scanline, z-buffer or painter's renderer did.
    pub counts: Option<Counts>,
    /// Where that renderer stopped, if it was asked to.
    pub step: Option<raster::Step>,
}

impl Drawn {
    fn new(stage: &Arc<Stage>, picture: &Picture, samples: u32) -> Self {
        Self {
            stage: stage.clone(),
            picture: picture.clone(),
            image: Arc::new(image::DynamicImage::from(picture.encoded(stage.encoding)).into_rgba8()),
            samples,
            counts: None,
            step: None,
        }
    }
}

/// How one pane is doing.
#[derive(Clone, Debug, Default)]
pub struct PaneState {
    /// Its CPU renderer's latest picture.
    pub drawn: Option<Arc<Drawn>>,
    /// Whether a better one is on its way.
    pub busy: bool,
    /// How often it has been drawn.
    pub redraws: u64,
}

/// The panes to draw this frame, by their number.
#[derive(Resource, Default)]
pub struct Redraws(pub Vec<(usize, PaneJob)>);

#[derive(Default)]
struct Pane {
    order: Option<PaneOrder>,
    worker: Option<Worker<Drawn>>,
}

/// What all panes were last drawn with.
#[derive(Default)]
struct Common {
    stage: Option<Arc<Stage>>,
    size: UVec2,
    switches: [bool; 4],
    overlay: Overlay,
}

/// Adds the system.
pub fn plugin(app: &mut App) {
    app.init_resource::<Redraws>().add_systems(PostUpdate, schedule.in_set(Step::Draw));
}

fn schedule(
    brief: Res<Brief>,
    waker: Res<Waker>,
    mut shown: ResMut<Shown>,
    mut redraws: ResMut<Redraws>,
    mut panes: Local<Vec<Pane>>,
    mut common: Local<Common>,
) {
    let Shown { stage, panes: states, .. } = &mut *shown;
    let new_stage = common.size != brief.size || common.stage.as_ref().is_none_or(|old| !Arc::ptr_eq(old, stage));
    let switches = [brief.grid, brief.grid_in_place, brief.wireframe, brief.normals];
    let new_overlay = new_stage || common.switches != switches;
    if new_overlay {
        let mut lines = if brief.grid { lines::grid(&stage.viewpoint) } else { Vec::new() };
        let backmost = if brief.grid_in_place { 0 } else { lines.len() };
        if brief.normals {
            lines.extend(lines::normals(stage));
        }
        let overlay = Overlay { wireframe: brief.wireframe, lines: Arc::new(lines), backmost };
        *common = Common { stage: Some(stage.clone()), size: brief.size, switches, overlay };
    }

    redraws.0.clear();
    panes.resize_with(brief.panes.len(), Pane::default);
    states.resize_with(brief.panes.len(), PaneState::default);
    for (index, ((pane, state), order)) in panes.iter_mut().zip(states).zip(&brief.panes).enumerate() {
        let Some(order) = order else {
            (*pane, state.drawn, state.busy) = (Pane::default(), None, false);
            continue;
        };
        let new_picture = new_stage || pane.order.as_ref() != Some(order);
        let mut redraw = new_overlay || new_picture;
        if order.view.renderer == Renderer::Gpu {
            (pane.worker, state.drawn, state.busy) = (None, None, false);
        } else {
            let worker = pane.worker.get_or_insert_with(|| Worker::new(&waker));
            if new_picture {
                let (stage, order, request) = (stage.clone(), order.clone(), Request::new(brief.size.x, brief.size.y));
                worker.submit(move |renderers, progress, show| {
                    refine(renderers, &stage, &order, &request, progress, show)
                });
            }
            let (arrived, was_busy) = (worker.take(), state.busy);
            state.busy = worker.is_busy();
            // The panels have run already, and are to show the new count.
            if arrived.is_some() || state.busy != was_busy {
                waker.wake();
            }
            // Lines over an old picture would be out of place, so they wait for the new one.
            redraw = arrived.is_some() || (redraw && (!new_picture || state.drawn.is_none()));
            state.drawn = arrived.map(Arc::new).or(state.drawn.take());
        }
        if new_picture {
            pane.order = Some(order.clone());
        }
        if redraw {
            state.redraws += 1;
            let picture = state.drawn.as_ref().map(|drawn| drawn.image.clone());
            redraws.0.push((
                index,
                PaneJob {
                    stage: state.drawn.as_ref().map_or(&*stage, |drawn| &drawn.stage).clone(),
                    view: order.view.clone(),
                    picture,
                    overlay: common.overlay.clone(),
                },
            ));
        }
    }
}

/// Shows ever better pictures of one pane.
fn refine(
    renderers: &mut Renderers,
    stage: &Arc<Stage>,
    order: &PaneOrder,
    request: &Request,
    progress: &Progress,
    show: &mut dyn FnMut(Drawn),
) {
    let (view, drawn) = (&order.view, |picture: &Picture, samples| Drawn::new(stage, picture, samples));
    if view.renderer.traces() {
        return renderers
            .tracer()
            .refine(stage, view, request, progress, &mut |picture, samples| show(drawn(picture, samples)));
    }
    if let Some(fraction) = order.step {
        let Some(step) = raster::step(stage, view, request.size, fraction, progress) else { return };
        let picture = drawn(&step.picture, 1);
        return show(Drawn { counts: Some(step.counts), step: Some(step), ..picture });
    }
    for samples in [1].into_iter().chain(Some(view.sample_count()).filter(|&samples| samples > 1)) {
        let view = View { samples: Some(samples), ..view.clone() };
        let Some((picture, counts)) = raster::render_counted(stage, &view, request.size, progress) else { return };
        show(Drawn { counts: Some(counts), ..drawn(&picture, samples) });
    }
}
