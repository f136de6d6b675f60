//! Controls that know nothing of the editor's state or of any feature.

pub mod chart;
pub mod code_editor;
mod color;
pub mod dialog;
pub mod file_dialog;
pub mod form;
pub mod lighting_form;
pub mod math;
pub mod palette;
pub mod picture;
pub mod prose;
pub mod shadow_form;
pub mod strip;
mod syntax;
pub mod term_colors;
pub mod theme;
pub mod thumbnails;
