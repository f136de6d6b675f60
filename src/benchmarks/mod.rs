//! The benchmarks that need the editor's insides. `benches/speed` runs them.

#[cfg(feature = "bevy-peers")]
mod bevy_peers;
mod editing;
mod file_models;
mod light;
mod panes;

use std::time::Instant;

/// Prints the figures of the benchmark called `name`: `panes`, `light`, `file-models` or `editing`.
pub fn run_benchmark(name: &str) {
    let outcome = match name {
        "panes" => panes::run(),
        "light" => light::run(),
        "file-models" => file_models::run(),
        _ => editing::run(),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error:#}");
    }
}

/// The median milliseconds of `runs` calls of `work`, which is told the run's number. Three more go first, unmeasured.
fn median_ms(runs: usize, mut work: impl FnMut(usize)) -> f64 {
    let mut timed = |run| {
        let start = Instant::now();
        work(run);
        1e3 * start.elapsed().as_secs_f64()
    };
    let mut times: Vec<_> = (0..runs + 3).map(&mut timed).collect();
    times[3..].sort_by(f64::total_cmp);
    times[3 + runs / 2]
}
