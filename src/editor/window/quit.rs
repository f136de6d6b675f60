//! Every way to close the editor asks about unsaved work: the window's button, Ctrl+C in the terminal, and macOS's Quit.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bevy::prelude::*;
use bevy::window::WindowCloseRequested;
use bevy_egui::EguiPostUpdateSet;

use crate::editor::state::{Command, Document, Exiting, KeyboardOwner};
use crate::viewport::Waker;

/// A shell's exit code for a program that Ctrl+C has ended.
pub const INTERRUPTED: u8 = 130;

// The system calls its handlers with no state, and from any thread.
static WAKER: OnceLock<Waker> = OnceLock::new();
static CTRL_C: AtomicBool = AtomicBool::new(false);
static SYSTEM_QUIT: AtomicBool = AtomicBool::new(false);
static IS_UNSAVED: AtomicBool = AtomicBool::new(false);

/// Adds the handlers and the systems.
pub fn plugin(app: &mut App) {
    WAKER.get_or_init(|| app.world().resource::<Waker>().clone());
    #[cfg(unix)]
    intercept_macos_quit();
    let handled = bevy::app::ctrlc::set_handler(|| {
        // An editor that has not seen the last one yet is stuck. Its autosave stays.
        if CTRL_C.swap(true, Relaxed) {
            std::process::exit(INTERRUPTED.into());
        }
        WAKER.get().into_iter().for_each(Waker::wake);
    });
    if let Err(cause) = handled {
        error!("Ctrl+C will end the editor without asking about unsaved work: {cause}");
    }
    app.add_systems(Update, ask).add_systems(PostUpdate, exit.after(EguiPostUpdateSet::EndPass));
}

fn ask(
    mut closings: MessageReader<WindowCloseRequested>,
    (document, keyboard): (Res<Document>, Res<KeyboardOwner>),
    mut commands: MessageWriter<Command>,
    mut exit: MessageWriter<AppExit>,
    mut was_interrupted: Local<bool>,
) {
    *was_interrupted &= keyboard.dialog;
    let is_interrupted = CTRL_C.swap(false, Relaxed);
    if is_interrupted && *was_interrupted {
        eprintln!("The unsaved work is kept. The next start offers it back.");
        exit.write(AppExit::from_code(INTERRUPTED));
    } else if is_interrupted | SYSTEM_QUIT.swap(false, Relaxed) | (closings.read().count() > 0) {
        if is_interrupted && document.is_unsaved() {
            eprintln!(
                "There is unsaved work. Answer in the window, or press Ctrl+C again to quit and keep an autosave."
            );
            *was_interrupted = true;
        }
        commands.write(Command::Quit);
    }
}

fn exit(document: Res<Document>, exiting: Res<Exiting>, mut exit: MessageWriter<AppExit>) {
    IS_UNSAVED.store(document.is_unsaved() && !exiting.0, Relaxed);
    if exiting.0 {
        exit.write(AppExit::Success);
    }
}

/// Cmd+Q, the Dock's Quit and logging out all ask the application's delegate `applicationShouldTerminate:`. winit's
/// has no such method, so it is given one. The Objective-C runtime is looked up by name, and only macOS has it.
#[cfg(unix)]
fn intercept_macos_quit() {
    use std::ffi::{CStr, c_char, c_void};

    type Pointer = *mut c_void;
    type Method = extern "C" fn(Pointer, Pointer, Pointer) -> usize;
    type Lookup = unsafe extern "C" fn(*const c_char) -> Pointer;
    type AddMethod = unsafe extern "C" fn(Pointer, Pointer, Method, *const c_char) -> u8;

    /// 0 is `NSTerminateCancel`, and 1 is `NSTerminateNow`.
    extern "C" fn should_terminate(_delegate: Pointer, _selector: Pointer, _sender: Pointer) -> usize {
        if !IS_UNSAVED.load(Relaxed) {
            return 1;
        }
        SYSTEM_QUIT.store(true, Relaxed);
        WAKER.get().into_iter().for_each(Waker::wake);
        0
    }

    // SAFETY: the name ends in a zero byte.
    let find = |name: &CStr| unsafe { libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr()) };
    let functions = [c"objc_getClass", c"sel_registerName", c"class_addMethod"].map(find);
    if functions.iter().any(|function| function.is_null()) {
        return;
    }
    // SAFETY: these are the functions' types in <objc/runtime.h>, and "Q@:@" is that of `should_terminate`.
    unsafe {
        let [class, selector, add_method] = functions;
        let class = std::mem::transmute::<Pointer, Lookup>(class)(c"WinitApplicationDelegate".as_ptr());
        let selector = std::mem::transmute::<Pointer, Lookup>(selector)(c"applicationShouldTerminate:".as_ptr());
        if !class.is_null() {
            std::mem::transmute::<Pointer, AddMethod>(add_method)(class, selector, should_terminate, c"Q@:@".as_ptr());
        }
    }
}
