//! Time and memory of closures and of whole processes.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// What a process took.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// Wall-clock time.
    pub seconds: f64,
    /// Peak resident memory; NaN where the system does not tell.
    pub megabytes: f64,
}

/// The middle one of `values`.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median of several `ratios`, and their range.
pub fn median_and_range(ratios: impl IntoIterator<Item = f64>) -> String {
    let ratios: Vec<_> = ratios.into_iter().collect();
    let [least, most] = [f64::min, f64::max].map(|pick| ratios.iter().copied().fold(f64::NAN, pick));
    format!("{:.2}× ({least:.2}–{most:.2})", median(ratios))
}

/// The seconds that one call of `work` takes.
pub fn timed(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The program, ready to run in `folder`. `arguments` is split at spaces.
pub fn shadelab(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_shadelab"));
    command.args(arguments.split_whitespace()).current_dir(folder);
    command
}

/// The median cost of `runs` runs of `command`, which must succeed.
pub fn process(command: &mut Command, runs: usize) -> Cost {
    command.stdout(Stdio::null());
    let mut peaks = Vec::new();
    let seconds = median((0..runs).map(|_| timed(|| peaks.push(peak_megabytes(command)))));
    Cost { seconds, megabytes: median(peaks) }
}

#[cfg(target_os = "linux")]
#[expect(clippy::zombie_processes, reason = "wait4 reaps the child, and also tells its memory")]
fn peak_megabytes(command: &mut Command) -> f64 {
    let child = command.spawn().expect("the program starts");
    let mut status = 1;
    // SAFETY: all zeroes is a valid rusage, and both pointers outlive the call.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::wait4(child.id() as libc::pid_t, &mut status, 0, &mut usage);
        usage
    };
    assert_eq!(status, 0, "{command:?} failed");
    usage.ru_maxrss as f64 / 1024.0
}

#[cfg(not(target_os = "linux"))]
fn peak_megabytes(command: &mut Command) -> f64 {
    assert!(command.status().expect("the program starts").success(), "{command:?} failed");
    f64::NAN
}
