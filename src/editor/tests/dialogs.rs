//! Every chain of dialogs, by keyboard and by mouse. One press answers one dialog, and only what was asked is written.

use std::fs;

use egui::{Event, Key, Modifiers, PointerButton};

use super::{SCENE, User};

/// How the first answer of a dialog is given.
#[derive(Clone, Copy, Debug)]
enum Input {
    Press,
    Hold,
    Click,
    DoubleClick,
}

const INPUTS: [Input; 4] = [Input::Press, Input::Hold, Input::Click, Input::DoubleClick];
const OPEN: &str = "🗀  Open";
const SAVE: &str = "📥  Save";
const SAVE_FIRST: &str = "Save your changes?";

impl User {
    /// Presses `key`, and keeps it down while the system repeats it.
    fn hold(&mut self, key: Key) {
        (0..8).for_each(|_| self.harness.key_down(key));
        self.harness.key_up(key);
        self.rest();
    }

    /// Answers with `key`, or with the button called `label`.
    #[track_caller]
    fn answer_with(&mut self, input: Input, key: Key, label: &str) {
        match input {
            Input::Press => self.press(key),
            Input::Hold => self.hold(key),
            Input::Click => self.click(label),
            Input::DoubleClick => {
                let pos = self.control(label).rect().center();
                self.harness.hover_at(pos);
                for pressed in [true, false, true, false] {
                    let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
                    self.harness.event(Event::PointerButton { pos, button, pressed, modifiers });
                }
                self.harness.run_steps(14);
            }
        }
    }

    #[track_caller]
    fn answer(&mut self, input: Input, label: &str) {
        self.answer_with(input, Key::Enter, label);
    }

    /// Types `text` a character at a time, over whatever the dialog has selected.
    fn type_text(&mut self, text: &str) {
        for character in text.chars() {
            if character == '/' {
                let (key, modifiers) = (Key::Slash, Modifiers::NONE);
                let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
                self.harness.input_mut().events.extend([event(true), event(false)]);
            }
            self.harness.input_mut().events.push(Event::Text(character.to_string()));
            self.harness.step();
        }
    }

    fn paste(&mut self, text: &str) {
        self.harness.event(Event::Paste(text.to_owned()));
        self.rest();
    }

    fn delete_the_ball(&mut self) {
        self.click("Ball");
        self.press(Key::Delete);
    }

    #[track_caller]
    fn assert_shows(&self, wanted: &str, input: Input) {
        assert!(self.text().contains(wanted), "{input:?}: no {wanted:?} in\n{}", self.text());
    }

    /// The names in the folder `name`, but for the editor's own.
    fn listing(&self, name: &str) -> Vec<String> {
        let names =
            fs::read_dir(self.path(name)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<_> = names.filter(|name| name != "state").collect();
        names.sort();
        names
    }
}

#[test]
fn choosing_a_file_to_open_does_not_answer_the_question_about_unsaved_work() {
    for input in INPUTS {
        let mut user = User::new(SCENE);
        user.delete_the_ball();
        user.press_ctrl(Key::O);
        user.click("🗋 scene.ron");
        user.answer(input, OPEN);
        user.assert_shows(SAVE_FIRST, input);
        assert_eq!(fs::read_to_string(user.path("scene.ron")).unwrap(), SCENE);
        user.answer_with(input, Key::Escape, "Cancel");
        user.press_ctrl(Key::Z);
        assert_eq!(user.scene().objects.len(), 2, "{input:?}: undo still works");
    }
}

#[test]
fn the_error_of_a_failed_open_or_save_as_waits_for_its_own_answer() {
    for input in INPUTS {
        let mut user = User::new(SCENE);
        fs::write(user.path("bad.ron"), "(").unwrap();
        user.press_ctrl(Key::O);
        user.click("🗋 bad.ron");
        user.answer(input, OPEN);
        user.assert_shows("The scene could not be opened", input);
        user.answer(input, "Close");

        user.choose(&["File", "Save as…"]);
        user.paste("no such folder/a.ron");
        user.answer(input, SAVE);
        user.assert_shows("The scene was not saved", input);
        user.answer(input, "Close");
        assert!(!user.text().contains("was not saved"));
        assert_eq!(user.listing(""), ["bad.ron", "scene.ron"]);
    }
}

#[test]
fn a_file_is_replaced_only_after_an_answer_of_its_own_with_or_without_its_extension() {
    for (input, name) in INPUTS.into_iter().flat_map(|input| [(input, "sub/other"), (input, "sub/other.ron")]) {
        let mut user = User::new(SCENE);
        fs::create_dir(user.path("sub")).unwrap();
        fs::write(user.path("sub/other.ron"), "precious").unwrap();
        user.choose(&["File", "Save as…"]);
        user.paste(name);
        user.answer(input, SAVE);
        assert_eq!(fs::read_to_string(user.path("sub/other.ron")).unwrap(), "precious", "{input:?}, {name}");
        user.answer(input, "Overwrite");
        assert!(fs::read_to_string(user.path("sub/other.ron")).unwrap().contains("Ball"), "{input:?}, {name}");
        assert_eq!([user.listing(""), user.listing("sub")], [&["scene.ron", "sub"][..], &["other.ron"]]);
    }
}

#[test]
fn saving_first_goes_through_a_conflict_and_save_as_one_answer_at_a_time() {
    for input in INPUTS {
        let mut user = User::new(SCENE);
        let theirs = SCENE.replace("Box", "Crate");
        user.delete_the_ball();
        fs::write(user.path("scene.ron"), &theirs).unwrap();
        user.wait_for_text("Keep my edits");
        user.answer_with(input, Key::Escape, "Keep my edits");
        user.press_ctrl(Key::N);
        user.answer(input, "Save");
        user.assert_shows("Save a copy…", input);
        user.answer(input, "Save a copy…");
        user.assert_shows(SAVE, input);
        assert_eq!(user.listing(""), ["scene.ron"]);
        user.paste("mine");
        user.answer(input, SAVE);
        assert_eq!(user.listing(""), ["mine.ron", "scene.ron"]);
        assert_eq!(fs::read_to_string(user.path("scene.ron")).unwrap(), theirs);
        assert!(user.scene().objects.iter().all(|object| object.name != "Box"), "{input:?}: the new scene is open");
    }
}

#[test]
fn escape_leaves_one_dialog_and_nothing_is_written() {
    for input in [Input::Press, Input::Hold] {
        let mut user = User::new(SCENE);
        user.choose(&["Ball", "File", "Save as…"]);
        user.paste("scene");
        user.press(Key::Enter);
        user.answer_with(input, Key::Escape, "");
        user.assert_shows(SAVE, input);
        user.answer_with(input, Key::Escape, "");
        assert!(!user.text().contains(SAVE));
        user.assert_shows("Radius", input);
        assert_eq!(fs::read_to_string(user.path("scene.ron")).unwrap(), SCENE);
    }
}

#[test]
fn the_key_that_works_a_menu_or_a_button_does_not_answer_the_dialog_that_it_opens() {
    for input in [Input::Press, Input::Hold] {
        let mut user = User::new(SCENE);
        user.delete_the_ball();
        user.click("File");
        user.control("New").focus();
        user.rest();
        user.answer(input, "");
        user.assert_shows(SAVE_FIRST, input);
        assert_eq!(user.on_disk().objects.len(), 2);

        let mut user = User::new(SCENE);
        user.press(Key::F12);
        user.control("Render and save…").focus();
        user.rest();
        user.answer(input, "");
        user.assert_shows(SAVE, input);
        assert_eq!(user.listing(""), ["scene.ron"]);
    }
}

#[test]
fn each_piece_of_recovered_work_gets_its_own_answer() {
    for input in INPUTS {
        let mut first = User::new(SCENE);
        let mut second = User::in_folder(first.folder.clone(), 1.0);
        second.drop_file("scene.ron");
        for user in [&mut first, &mut second] {
            user.delete_the_ball();
            user.harness.run_steps(60);
        }
        let folder = first.folder.clone();
        drop((first, second));
        let mut user = User::in_folder(folder, 1.0);
        user.rest();
        user.answer_with(input, Key::Escape, "Discard it");
        user.assert_shows("Unsaved work was found", input);
        user.answer(input, "Recover");
        assert_eq!(user.scene().objects.len(), 1);
    }
}

#[test]
fn a_typed_or_pasted_path_works_in_every_dialog() {
    let quoted = |user: &mut User, text: &str| user.paste(&format!("\"{text}\""));
    for give in [User::type_text, User::paste, quoted] {
        let (mut user, elsewhere) = (User::new(SCENE), tempfile::tempdir().unwrap());
        let enter = |user: &mut User, name: &str| {
            give(user, elsewhere.path().join(name).to_str().unwrap());
            user.press(Key::Enter);
        };
        fs::write(elsewhere.path().join("b.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
        user.press_ctrl(Key::I);
        enter(&mut user, "c.obj");
        assert!(user.text().contains("No such file"), "{}", user.text());
        user.press_ctrl(Key::A);
        enter(&mut user, "b.obj");
        user.wait(|user| user.scene().objects.len() == 3);

        user.choose(&["File", "Save as…"]);
        enter(&mut user, "my.ron");
        user.press(Key::F12);
        user.fill("Size", "8");
        user.click("Render and save…");
        enter(&mut user, "my.exr");
        user.wait_for_text("Saved the picture");
        assert_eq!(user.listing(elsewhere.path().to_str().unwrap()), ["b.obj", "my.exr", "my.ron"]);

        user.press_ctrl(Key::N);
        user.press_ctrl(Key::O);
        enter(&mut user, "");
        assert!(user.text().contains("🗋 my.ron"), "a folder is entered: {}", user.text());
        give(&mut user, "my.ron");
        user.press(Key::Enter);
        assert_eq!(user.scene().objects[0].name, "Ball");
    }
}

#[test]
fn filters_ignore_case() {
    let mut user = User::new(SCENE);
    ["TEAPOT.OBJ", "Bunny.Ply", "IMG_1.JPG"].iter().for_each(|name| fs::write(user.path(name), "").unwrap());
    user.press_ctrl(Key::I);
    assert_eq!(["TEAPOT.OBJ", "Bunny.Ply", "IMG_1.JPG"].map(|name| user.text().contains(name)), [true, true, false]);
    user.press(Key::Escape);
    user.choose(&["red", "Textures", "Colour map", "Image file"]);
    assert_eq!(["TEAPOT.OBJ", "IMG_1.JPG"].map(|name| user.text().contains(name)), [false, true]);
}
