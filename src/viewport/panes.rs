//! Decides which panes need drawing, and keeps the CPU renderers at work on theirs.

use std::sync::Arc;

use bevy::prelude::*;

use super::assemble::CurrentStage;
use super::inputs::{Overlays, PaneRequest, PaneRequests};
use super::lines;
use super::refinement::{Refined, Refiner, needs_refining};
use super::worker::{Waker, Worker};
use crate::gpu::{Overlay, PaneJob};
use crate::picture::{Picture, Progress, Request};
use crate::raster::{self, Counts};
use crate::render::Renderers;
use crate::scene::{Channel, Renderer, View};
use crate::stage::Stage;

/// A CPU renderer's latest picture, or a GPU pane's refined one.
#[derive(Debug)]
pub struct CpuPicture {
    /// What it is a picture of, which may be an edit behind.
    pub stage: Arc<Stage>,
    /// The linear pixels.
    pub linear: Picture,
    /// The pixels as shown; fewer than the pane has, while they are coarse.
    pub image: Arc<image::RgbaImage>,
    /// Samples per pixel so far; 0 while it is coarse.
    pub samples: u32,
    /// The work that a scanline, z-buffer or painter's renderer did.
    pub counts: Option<Counts>,
    /// Where that renderer stopped, if it was asked to.
    pub step: Option<raster::Step>,
}

impl CpuPicture {
    fn new(stage: &Arc<Stage>, view: &View, picture: &Picture, samples: u32) -> Self {
        Self {
            stage: stage.clone(),
            linear: picture.clone(),
            image: Arc::new(image::DynamicImage::from(picture.encoded(stage.display(view))).into_rgba8()),
            samples,
            counts: None,
            step: None,
        }
    }
}

/// How one pane is doing.
#[derive(Clone, Debug, Default)]
pub struct PaneState {
    /// Its picture, unless the GPU draws it directly.
    pub picture: Option<Arc<CpuPicture>>,
    /// Whether a better one is on its way.
    pub busy: bool,
    /// Why its CPU renderer stopped, if it failed.
    pub error: Option<String>,
    /// How often it has been drawn.
    pub redraws: u64,
}

/// The panes to draw this frame, by their number.
#[derive(Resource, Default)]
pub struct Redraws(pub Vec<(usize, PaneJob)>);

/// How each pane is doing, by its number.
#[derive(Resource, Default, Deref)]
pub struct PaneStates(pub Vec<PaneState>);

/// Refines GPU panes under an environment. Only a window has it, as only a window draws them.
pub type PaneRefiner = Refiner<CpuPicture>;

/// What a pane was last asked for, and the thread of its CPU renderer.
#[derive(Default)]
pub struct PaneWork {
    request: Option<PaneRequest>,
    worker: Option<Worker<CpuPicture>>,
}

fn overlay(stage: &Stage, wanted: Overlays) -> Overlay {
    let mut lines = if wanted.grid { lines::grid(&stage.viewpoint) } else { Vec::new() };
    let backmost = if wanted.depth_tested_grid { 0 } else { lines.len() };
    if wanted.normals {
        lines.extend(lines::normals(stage));
    }
    Overlay { wireframe: wanted.wireframe, clipping: wanted.clipping, lines: Arc::new(lines), backmost }
}

/// Queues the panes whose stage, view or overlay has changed, and hands the CPU renderers their jobs.
pub fn queue_redraws(
    stage: Res<CurrentStage>,
    requests: Res<PaneRequests>,
    (waker, refiner): (Res<Waker>, Option<Res<PaneRefiner>>),
    mut states: ResMut<PaneStates>,
    mut redraws: ResMut<Redraws>,
    mut panes: Local<Vec<PaneWork>>,
    mut last: Local<(UVec2, Overlays, Overlay)>,
) {
    let new_stage = stage.is_changed() || last.0 != requests.size;
    let new_overlay = new_stage || last.1 != requests.overlays;
    if new_overlay {
        *last = (requests.size, requests.overlays, overlay(&stage, requests.overlays));
    }
    panes.resize_with(requests.panes.len(), PaneWork::default);
    states.0.resize_with(requests.panes.len(), PaneState::default);
    let (refined, mut has_new_guess) = (refiner.as_ref().and_then(|refiner| refiner.0.take()), false);
    for (index, ((pane, state), request)) in panes.iter_mut().zip(&mut states.0).zip(&requests.panes).enumerate() {
        let idle = PaneState { redraws: state.redraws, ..PaneState::default() };
        let Some(request) = request else {
            (*pane, *state) = (PaneWork::default(), idle);
            continue;
        };
        let new_picture = new_stage || pane.request.as_ref() != Some(request);
        let mut redraw = new_overlay || new_picture;
        if new_picture {
            pane.request = Some(request.clone());
        }
        if request.view.renderer == Renderer::Gpu {
            pane.worker = None;
            if new_picture {
                *state = PaneState { busy: refiner.is_some() && needs_refining(&stage, &request.view), ..idle };
                has_new_guess |= state.busy;
            } else if state.busy {
                redraw |= state.receive_refined(index, refined.as_ref(), &waker);
            }
        } else {
            let worker = pane.worker.get_or_insert_with(|| Worker::new(&waker));
            if new_picture {
                let (stage, request, size) = (stage.0.clone(), request.clone(), requests.size);
                worker.stream(move |renderers, progress, show| {
                    refine(renderers, &stage, &request, &Request::new(size.x, size.y), progress, show);
                    Ok(())
                });
            }
            // Lines over an old picture would be out of place, so they wait for the new one.
            redraw &= !new_picture || state.picture.is_none();
            redraw |= state.receive(worker, &waker);
        }
        if redraw {
            state.redraws += 1;
            let job = PaneJob {
                stage: state.picture.as_ref().map_or(&stage.0, |picture| &picture.stage).clone(),
                view: request.view.clone(),
                picture: state.picture.as_ref().map(|picture| picture.image.clone()),
                overlay: last.2.clone(),
            };
            // egui may run the editor's systems twice in a frame.
            redraws.0.retain(|(queued, _)| *queued != index);
            redraws.0.push((index, job));
        }
    }
    if let Some(refiner) = refiner.filter(|_| has_new_guess || new_stage) {
        let panes = requests.panes.iter().zip(&states.0).enumerate().filter(|(_, (_, state))| state.busy);
        let views = panes.filter_map(|(index, (request, _))| Some((index, request.as_ref()?.view.clone())));
        let views = views.filter(|(_, view)| view.renderer == Renderer::Gpu).collect();
        refiner.restart(stage.0.clone(), requests.size, views, CpuPicture::new);
    }
}

impl PaneState {
    /// Takes the picture of pane `index` from what the refiner has finished. Returns whether there was one.
    fn receive_refined(
        &mut self,
        index: usize,
        refined: Option<&anyhow::Result<Refined<CpuPicture>>>,
        waker: &Waker,
    ) -> bool {
        match refined {
            None => return false,
            Some(Ok(pictures)) => {
                self.picture = pictures.iter().find(|(pane, _)| *pane == index).map(|it| it.1.clone())
            }
            // The guess stays, which serves better than an error over it.
            Some(Err(error)) => warn!("a pane was not refined: {error:#}"),
        }
        self.busy = self.picture.is_none() && refined.is_some_and(Result::is_ok);
        waker.wake();
        self.picture.is_some()
    }

    /// Takes what `worker` has finished. Returns whether that is a new picture.
    fn receive(&mut self, worker: &Worker<CpuPicture>, waker: &Waker) -> bool {
        let (arrived, was_busy) = (worker.take(), self.busy);
        self.busy = worker.is_busy();
        // The panes' headers are drawn already, and need another frame to show the new count.
        if arrived.is_some() || self.busy != was_busy {
            waker.wake();
        }
        let Some(arrived) = arrived else { return false };
        match arrived {
            Ok(picture) => (self.picture, self.error) = (Some(Arc::new(picture)), None),
            Err(error) => self.error = Some(format!("{error:#}")),
        }
        self.error.is_none()
    }
}

/// Shows ever better pictures of one pane.
fn refine(
    renderers: &mut Renderers,
    stage: &Arc<Stage>,
    pane: &PaneRequest,
    request: &Request,
    progress: &Progress,
    show: &mut dyn FnMut(CpuPicture),
) {
    let (view, drawn) = (&pane.view, |picture: &Picture, samples| CpuPicture::new(stage, &pane.view, picture, samples));
    if view.renderer.traces() {
        return renderers
            .tracer()
            .refine(stage, view, request, progress, &mut |picture, samples| show(drawn(picture, samples)));
    }
    if let Some(fraction) = pane.step {
        let Some(step) = raster::step(stage, view, request.size, fraction, progress) else { return };
        let picture = drawn(&step.picture, 1);
        return show(CpuPicture { counts: Some(step.counts), step: Some(step), ..picture });
    }
    // An environment's integral is most of the work, and four samples share it. So the quick picture is a smaller one.
    let has_environment = stage.environment.is_some() && view.environment && view.channel == Channel::Color;
    if has_environment {
        let (view, size) = (View { samples: Some(1), ..view.clone() }, (request.size / 4).max(UVec2::ONE));
        let Some((picture, _)) = raster::render_counted(stage, &view, size, progress) else { return };
        show(drawn(&picture, 0));
    }
    let quick = Some(1).filter(|_| !has_environment && view.sample_count() > 1);
    for samples in quick.into_iter().chain([view.sample_count()]) {
        let view = View { samples: Some(samples), ..view.clone() };
        let Some((picture, counts)) = raster::render_counted(stage, &view, request.size, progress) else { return };
        show(CpuPicture { counts: Some(counts), ..drawn(&picture, samples) });
    }
}
