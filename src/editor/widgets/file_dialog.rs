//! A dialog for a file to read or write, in which a path can be clicked, typed or pasted.

use std::path::{Path, PathBuf};

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Context, Event, Id, Key, TextEdit, Ui, UiBuilder};
use egui_file_dialog::{DialogMode, DialogState, Filter, OpeningMode};

use super::dialog::{dialog, drop_stale_keys};

/// How a file dialog ended.
pub enum FileChoice {
    /// With this file. If it is to be written and exists, the user has agreed to replace it.
    Chosen(PathBuf),
    /// With none.
    Cancelled,
}

/// An open file dialog.
pub struct FileDialog {
    browser: egui_file_dialog::FileDialog,
    extensions: Vec<&'static str>,
    /// The text box that typing and pasting go to.
    text_box: Option<Id>,
    /// The path typed so far in a dialog for reading, and whether it was tried and names nothing.
    typed: (String, bool),
    /// A file that exists, while the user is asked whether to replace it.
    replacing: Option<PathBuf>,
}

/// Whether `path` ends in one of `extensions`, in either case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// The path that `text` means in `folder`. File managers put quotes around a path that they copy.
fn resolve(text: &str, folder: &Path) -> PathBuf {
    let text = text.trim();
    let text = ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text);
    match (Path::new(text).strip_prefix("~"), dirs::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => folder.join(text),
    }
}

fn select_all(context: &Context, text_box: Id) {
    let mut state = TextEditState::load(context, text_box).unwrap_or_default();
    // The text box clamps the range to its text.
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(u16::MAX as usize))));
    state.store(context, text_box);
}

impl FileDialog {
    /// Asks for a file that exists. `kind` names the filter, which shows the files with one of `extensions`.
    pub fn read(title: &str, folder: &Path, kind: &str, extensions: &[&'static str]) -> Self {
        let shown = extensions.to_vec();
        let filter = Filter::new(move |path: &Path| has_extension(path, &shown));
        let mut browser = browser(title, folder).add_file_filter(kind, filter).default_file_filter(kind);
        browser.pick_file();
        Self { text_box: Some(Id::new("typed path")), ..Self::new(browser, extensions) }
    }

    /// Asks where to write a file, suggesting `stem`. A name with none of `extensions` gets the first.
    pub fn write(title: &str, folder: &Path, stem: &str, extensions: &[&'static str]) -> Self {
        let mut browser = extensions
            .iter()
            .fold(browser(title, folder), |browser, it| browser.add_save_extension(&it.to_uppercase(), it))
            .default_save_extension(&extensions[0].to_uppercase())
            .default_file_name(&format!("{stem}.{}", extensions[0]));
        browser.save_file();
        Self::new(browser, extensions)
    }

    fn new(browser: egui_file_dialog::FileDialog, extensions: &[&'static str]) -> Self {
        Self { browser, extensions: extensions.to_vec(), text_box: None, typed: Default::default(), replacing: None }
    }

    /// Draws it. Returns how it ended, once it has.
    pub fn show(&mut self, ui: &Ui) -> Option<FileChoice> {
        let choice = match self.replacing.clone() {
            Some(path) => self.confirm_replacing(ui, path),
            None => self.browse(ui),
        };
        choice.inspect(|_| ui.request_repaint())
    }

    fn browse(&mut self, ui: &Ui) -> Option<FileChoice> {
        let (context, writes) = (ui.ctx(), self.browser.mode() == DialogMode::SaveFile);
        drop_stale_keys(context, self.browser.get_window_id());
        // Left to itself, the browser would add a typed path to its folder's, and ignore a pasted one.
        let types = ui.input(|input| input.events.iter().any(|it| matches!(it, Event::Text(_) | Event::Paste(_))));
        if let Some(text_box) = self.text_box.filter(|_| types && !context.text_edit_focused()) {
            context.memory_mut(|memory| memory.request_focus(text_box));
            select_all(context, text_box);
        }
        let escapes = self.text_box.is_some_and(|it| context.memory(|memory| memory.had_focus_last_frame(it)))
            && ui.input(|input| input.key_pressed(Key::Escape));
        if escapes {
            return Some(FileChoice::Cancelled);
        }
        self.browser.update(context);
        if self.text_box.is_none() {
            // The browser selects the name without its extension, which a typed name would then have twice.
            self.text_box = context.memory(|memory| memory.focused()).filter(|_| context.text_edit_focused());
            self.text_box.into_iter().for_each(|text_box| select_all(context, text_box));
        }
        match self.browser.state().clone() {
            DialogState::Open if writes => None,
            DialogState::Open => self.path_box(ui).map(FileChoice::Chosen),
            DialogState::Picked(path) if writes => {
                ui.request_repaint();
                self.complete(&path).map(FileChoice::Chosen)
            }
            DialogState::Picked(path) => Some(FileChoice::Chosen(path)),
            _ => Some(FileChoice::Cancelled),
        }
    }

    fn folder(&mut self) -> PathBuf {
        let visited = self.browser.storage_mut().last_visited_dir.clone();
        visited.unwrap_or_else(|| self.browser.config_mut().initial_directory.clone())
    }

    /// A text box in the free space beside the browser's buttons. Returns the file that is entered in it.
    fn path_box(&mut self, ui: &Ui) -> Option<PathBuf> {
        let (window, text_box) = (self.browser.get_window_id(), self.text_box?);
        let outline = ui.memory(|memory| memory.area_rect(window))?;
        let rect = egui::Rect::from_min_max(
            outline.left_bottom() + egui::vec2(14.0, -33.0),
            outline.right_bottom() + egui::vec2(-190.0, -11.0),
        );
        let builder = UiBuilder::new().layer_id(egui::LayerId::new(egui::Order::Middle, window)).max_rect(rect);
        let row = builder.layout(egui::Layout::right_to_left(egui::Align::Center));
        let ui = &mut Ui::new(ui.ctx().clone(), text_box.with("row"), row);
        let (text, is_missing) = &mut self.typed;
        let clicked = ui.add_enabled(!text.is_empty(), egui::Button::new("Go")).clicked();
        if *is_missing {
            ui.colored_label(ui.visuals().warn_fg_color, "No such file");
        }
        let edit = TextEdit::singleline(text).id(text_box).hint_text("Or type or paste a path");
        let response = ui.add(edit.desired_width(ui.available_width()));
        *is_missing &= !response.changed();
        if !(clicked || (response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)))) {
            return None;
        }
        let folder = self.folder();
        let path = resolve(&self.typed.0, &folder);
        if path.is_file() {
            return Some(path);
        }
        ui.request_repaint();
        if path.is_dir() {
            self.typed = Default::default();
            self.browser.config_mut().initial_directory = path;
            self.browser.pick_file();
        } else {
            self.typed.1 = true;
            response.request_focus();
        }
        None
    }

    /// The file that `picked` means, with its extension; none if the user has first to agree to replacing it.
    fn complete(&mut self, picked: &Path) -> Option<PathBuf> {
        let folder = self.folder();
        let typed = picked.strip_prefix(&folder).ok().and_then(Path::to_str);
        let mut path = typed.map_or_else(|| picked.to_owned(), |typed| resolve(typed, &folder));
        if !has_extension(&path, &self.extensions) {
            path.as_mut_os_string().push(format!(".{}", self.extensions[0]));
        }
        // The browser has asked only about the name as it was typed.
        if path != picked && path.exists() {
            self.replacing = Some(path);
            return None;
        }
        Some(path)
    }

    fn confirm_replacing(&mut self, ui: &Ui, path: PathBuf) -> Option<FileChoice> {
        let body = |ui: &mut Ui| _ = ui.label(format!("{} already exists.", path.display()));
        if dialog(ui, "Replace the file?", body, &[("Overwrite", true), ("Cancel", false)])? {
            return Some(FileChoice::Chosen(path));
        }
        (self.replacing, self.text_box) = (None, None);
        self.browser.config_mut().initial_directory = path.parent().map_or_else(|| self.folder(), Into::into);
        self.browser.config_mut().default_file_name = path.file_name().unwrap_or_default().to_string_lossy().into();
        self.browser.save_file();
        None
    }
}

fn browser(title: &str, folder: &Path) -> egui_file_dialog::FileDialog {
    let browser = egui_file_dialog::FileDialog::new().title(title).initial_directory(folder.to_owned());
    // Resolving links would save past a symlink's name, and reading on a thread would leave an idle editor blank.
    let browser = browser.opening_mode(OpeningMode::AlwaysInitialDir).canonicalize_paths(false).load_via_thread(false);
    browser.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).default_size([680.0, 400.0])
}
