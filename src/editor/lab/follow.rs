//! Values that are worked out in the background, again whenever what they depend on changes.

use std::sync::Arc;

use glam::UVec2;

use crate::editor::Editor;
use crate::picture::{Picture, Progress, Request};
use crate::render::Renderers;
use crate::scene::{Renderer, View};
use crate::stage::Stage;
use crate::viewport::{Drawn, Waker, Worker};

/// Equal only to the same allocation, which is how edits show.
#[derive(Debug)]
pub struct Same<T>(pub Arc<T>);

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Keeps a `T` up to date with a `K`. Each job runs to its end, so results keep coming during a drag or an animation.
pub struct Follower<K, T> {
    waker: Waker,
    worker: Option<Worker<T>>,
    key: Option<K>,
}

impl<K: Clone + PartialEq + Send + 'static, T: Send + 'static> Follower<K, T> {
    /// One that starts its thread when first needed.
    pub fn new(waker: &Waker) -> Self {
        Self { waker: waker.clone(), worker: None, key: None }
    }

    /// Starts `job` if `key` is new and the last job is over. Returns any result that has arrived.
    pub fn follow(&mut self, key: K, job: fn(K, &mut Renderers, &Progress, &mut dyn FnMut(T))) -> Option<T> {
        let worker = self.worker.get_or_insert_with(|| Worker::new(&self.waker));
        let arrived = worker.take();
        if self.key.as_ref() != Some(&key) && !worker.is_busy() {
            self.key = Some(key.clone());
            worker.submit(move |renderers, progress, show| job(key, renderers, progress, show));
        }
        arrived
    }
}

/// What it takes to get some panes' pictures without the grid and marks.
#[derive(Clone, PartialEq)]
pub struct Sources {
    /// The scene.
    pub stage: Same<Stage>,
    size: UVec2,
    /// Each pane's view, and its picture if a CPU renderer has made one already.
    panes: Vec<(View, Option<Same<Drawn>>)>,
}

impl Sources {
    /// Those of `panes`; none until every CPU renderer among them has a first picture.
    pub fn of(editor: &Editor, panes: impl IntoIterator<Item = usize>) -> Option<Self> {
        let views = editor.document.scene().panes();
        let source = |pane: usize| {
            let view = views.get(pane)?.clone();
            let drawn =
                if view.renderer == Renderer::Gpu { None } else { Some(editor.shown.panes.get(pane)?.drawn.clone()?) };
            Some((view, drawn.map(Same)))
        };
        Some(Self {
            stage: Same(editor.shown.stage.clone()),
            size: editor.pane_size,
            panes: panes.into_iter().map(source).collect::<Option<_>>()?,
        })
    }

    /// The pictures, all of the panes' size.
    pub fn pictures(&self, renderers: &mut Renderers, progress: &Progress) -> anyhow::Result<Vec<Picture>> {
        let picture = |(view, drawn): &(View, Option<Same<Drawn>>)| match drawn {
            Some(drawn) => Ok(stretched(&drawn.0.picture, self.size)),
            None => renderers.render(&self.stage.0, view, &Request::new(self.size.x, self.size.y), progress),
        };
        self.panes.iter().map(picture).collect()
    }
}

/// `picture` at `size`, as a pane shows a coarse one.
fn stretched(picture: &Picture, size: UVec2) -> Picture {
    let pixel = |x: u32, y: u32| picture.at(x * picture.size.x / size.x, y * picture.size.y / size.y);
    Picture { size, pixels: (0..size.y).flat_map(|y| (0..size.x).map(move |x| pixel(x, y))).collect() }
}
