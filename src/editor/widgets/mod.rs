//! Controls that know nothing of the editor's state or of any feature.

pub mod chart;
mod color;
pub mod dialog;
pub mod file_dialog;
pub mod form;
pub mod palette;
pub mod picture;
pub mod shadow_form;
pub mod strip;
pub mod theme;
pub mod thumbnails;
