//! The `shadelab` command.

fn main() -> std::process::ExitCode {
    // Without this folder, Mesa's device-selection layer prints a false "error" while it looks for Wayland.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread exists yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    shadelab::run(std::env::args_os())
}
