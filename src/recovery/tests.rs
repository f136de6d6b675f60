use std::io::Read;
use std::process::{Command, Stdio};

use super::*;
use crate::disk::write_atomically;

fn store(autosave: &Autosave, title: &str) {
    let scene = Scene { title: title.into(), ..Scene::default() };
    autosave.store(scene, "// note\n(version: 1)", Some(Path::new("a.ron")), Path::new(""));
}

/// Waits for something that another thread or process is about to do. A child that any test starts shares the locks
/// of this process for a moment, so even a dropped lock is not always free at once.
fn soon<T>(mut outcome: impl FnMut() -> Option<T>) -> T {
    let pause = |_: &u32| std::thread::sleep(Duration::from_millis(5));
    (0..6000).inspect(pause).find_map(|_| outcome()).expect("it never happened")
}

#[test]
fn the_latest_work_is_offered_to_one_editor_at_a_time_until_it_is_discarded() {
    let state = tempfile::tempdir().unwrap();
    let (first, second) = (Autosave::new(state.path()).unwrap(), Autosave::new(state.path()).unwrap());
    (0..50).for_each(|number| store(&first, &number.to_string()));
    store(&second, "saved after all");
    second.clear();
    drop((first, second));
    let orphan = soon(|| orphans(state.path()).pop());
    assert!(orphans(state.path()).is_empty());
    let (loaded, here) = (orphan.load().unwrap(), std::env::current_dir().unwrap());
    assert_eq!((&*orphan.title, &*loaded.scene.title, loaded.text.lines().next()), ("49", "49", Some("// note")));
    assert_eq!((&orphan.original, &orphan.folder), (&Some(here.join("a.ron")), &here));
    drop(orphan);
    let third = Autosave::new(state.path()).unwrap();
    third.adopt(soon(|| orphans(state.path()).pop())).unwrap();
    assert!(orphans(state.path()).is_empty());
    drop(third);
    soon(|| orphans(state.path()).pop()).discard().unwrap();
    assert_eq!(fs::read_dir(state.path().join("recovery")).unwrap().count(), 0);
}

#[test]
fn a_failed_autosave_says_why() {
    let state = tempfile::tempdir().unwrap();
    let autosave = Autosave::new(state.path()).unwrap();
    autosave.store(Scene { version: 0, ..Scene::default() }, "", None, Path::new(""));
    assert!(soon(|| autosave.take_error()).contains("`version`"));
    assert_eq!(autosave.take_error(), None);
}

#[test]
fn a_kill_in_the_middle_of_a_save_leaves_the_old_file_and_the_autosave() {
    const FOLDER: &str = "SHADELAB_TEST_VICTIM";
    // The test runs itself again as the process to kill.
    if let Some(folder) = std::env::var_os(FOLDER).map(PathBuf::from) {
        let autosave = Autosave::new(&folder).unwrap();
        store(&autosave, "unsaved");
        let slot = fs::read_dir(folder.join("recovery")).unwrap().next().unwrap().unwrap().path();
        soon(|| slot.join("work.json").exists().then_some(()));
        let _ = write_atomically(&folder.join("a.ron"), |file| {
            file.write_all(&[b'x'; 100_000]).and(fs::write(folder.join("halfway"), ""))?;
            io::stdin().read_exact(&mut [0])
        });
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.ron"), "old").unwrap();
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.arg("a_kill_in_the_middle_of_a_save").env(FOLDER, folder.path());
    let mut victim = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    soon(|| folder.path().join("halfway").exists().then_some(()));
    assert!(orphans(folder.path()).is_empty(), "a living editor's work is its own");
    victim.kill().and(victim.wait()).unwrap();
    assert_eq!(fs::read_to_string(folder.path().join("a.ron")).unwrap(), "old");
    assert_eq!(soon(|| orphans(folder.path()).pop()).load().unwrap().scene.title, "unsaved");
}
