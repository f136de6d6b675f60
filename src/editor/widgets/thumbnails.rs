//! Small square pictures of scenes, drawn in the background, on cards that can be clicked.

use egui::{ColorImage, Rect, Response, Sense, TextureHandle, Ui, vec2};

use super::palette::palette;
use super::picture::paint_error;
use crate::picture::Request;
use crate::scene::{Renderer, Scene, View};
use crate::stage::{Assets, Stage};
use crate::viewport::{Waker, Worker};

/// `image` as egui takes it.
pub fn color_image(image: &image::RgbImage) -> ColorImage {
    ColorImage::from_rgb([image.width() as usize, image.height() as usize], image)
}

/// A row of pictures that fill in one by one.
pub struct Thumbnails {
    worker: Worker<Vec<ColorImage>>,
    textures: Vec<TextureHandle>,
    /// Why the remaining pictures were not drawn.
    error: Option<String>,
}

impl Thumbnails {
    /// Starts drawing each of `scenes` in its view, `side` pixels square.
    pub fn new(waker: &Waker, scenes: Vec<(Scene, View)>, side: u32) -> Self {
        let worker = Worker::new(waker);
        worker.stream(move |renderers, progress, show| {
            let mut images = Vec::new();
            for (scene, mut view) in scenes {
                // The z-buffer gives the GPU's picture without compiling a shader for each.
                if view.renderer == Renderer::Gpu {
                    view.renderer = Renderer::Zbuffer;
                }
                view.samples = Some(view.sample_count().min(64));
                let assets = Assets::new("");
                assets.load(&scene);
                let stage = Stage::new(&scene, 0.0, &assets);
                let picture = renderers.render(&stage, &view, &Request::new(side, side), progress)?;
                images.push(color_image(&picture.encoded(stage.display(&view))));
                show(images.clone());
            }
            Ok(())
        });
        Self { worker, textures: Vec::new(), error: None }
    }

    /// Picture number `place` over its `title`. `size` is the picture's side and the height left for the title.
    pub fn card(&mut self, ui: &mut Ui, place: usize, title: &str, size: egui::Vec2) -> Response {
        let arrived =
            self.worker.take().and_then(|result| result.map_err(|error| self.error = Some(format!("{error:#}"))).ok());
        let arrived = arrived.into_iter().flatten().skip(self.textures.len());
        self.textures.extend(
            arrived.map(|image| ui.ctx().load_texture("thumbnail", image, Default::default())).collect::<Vec<_>>(),
        );

        let (rect, response) = ui.allocate_exact_size(vec2(size.x + 10.0, size.x + size.y + 10.0), Sense::click());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, title));
        if response.hovered() || response.has_focus() {
            ui.painter().rect_filled(rect, 4.0, ui.visuals().selection.bg_fill);
        }
        let picture = Rect::from_min_size(rect.min + vec2(5.0, 5.0), vec2(size.x, size.x));
        match self.textures.get(place) {
            Some(texture) => egui::Image::new(texture).corner_radius(3).paint_at(ui, picture),
            None => {
                ui.painter().rect_filled(picture, 3.0, palette(ui).backdrop);
                self.error.iter().for_each(|error| paint_error(ui.painter(), picture, error));
            }
        }
        let mut job = egui::text::LayoutJob::simple(
            title.to_owned(),
            egui::FontId::proportional(12.0),
            ui.visuals().text_color(),
            size.x,
        );
        job.wrap.max_rows = 2;
        ui.painter().galley(
            picture.left_bottom() + vec2(0.0, 3.0),
            ui.painter().layout_job(job),
            ui.visuals().text_color(),
        );
        response
    }
}
