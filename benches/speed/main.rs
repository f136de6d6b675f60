//! Benchmarks, as ratios within one run. `scripts/bench` runs all of them; `scripts/bench NAME...` runs some.

mod files;
mod grading;
mod measure;
mod models;
mod raster;
mod tracers;

const BENCHMARKS: &[(&str, fn())] = &[
    ("tracers", tracers::run),
    ("raster", raster::run),
    ("models", models::run),
    ("files", files::run),
    ("grading", grading::run),
    ("panes", || shadelab::run_benchmark("panes")),
    ("light", || {
        shadelab::run_benchmark("light");
        tracers::under_the_sun();
    }),
    ("file-models", || shadelab::run_benchmark("file-models")),
    ("editing", || shadelab::run_benchmark("editing")),
];

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if let Some(unknown) = wanted.iter().find(|word| BENCHMARKS.iter().all(|(name, _)| name != word)) {
        let names: Vec<_> = BENCHMARKS.iter().map(|(name, _)| *name).collect();
        eprintln!("error: no benchmark is called {unknown}; there are {}", names.join(", "));
        std::process::exit(2);
    }
    let chosen = BENCHMARKS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name));
    for (name, run) in chosen {
        if wanted.len() == 1 {
            println!("\n== {name}");
            return run();
        }
        // Each gets a process of its own, since a child's peak memory starts from that of its parent.
        let status = std::env::current_exe().and_then(|program| std::process::Command::new(program).arg(name).status());
        assert!(status.is_ok_and(|status| status.success()), "{name} failed");
    }
}
