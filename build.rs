//! Lists the folders whose files are embedded, so that adding a lesson or a lighting model is adding one file.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let lesson = |name: &String| format!("example!({:?}),", format!("lessons/{}", name.trim_end_matches(".ron")));
    let lessons: String = files("scenes/lessons", &[".ron"])?.iter().map(lesson).collect();
    let out = env::var("OUT_DIR")?;
    fs::write(Path::new(&out).join("lessons.rs"), format!("&[{lessons}]"))?;

    let models = files("assets/lighting", &[".glsl", ".wgsl", ".brdf"])?;
    let entry = |name: &String| {
        format!(
            r#"Entry::new({name:?}, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/lighting/", {name:?}))),"#
        )
    };
    let entries: String = models.iter().map(entry).collect();
    let code = format!(
        "/// The library, in the order of its names.\npub static LIBRARY: [Entry; {}] = [{entries}];",
        models.len()
    );
    Ok(fs::write(Path::new(&out).join("library.rs"), code)?)
}

/// The names in `folder` that have one of `endings`, in order.
fn files(folder: &str, endings: &[&str]) -> Result<Vec<String>, Box<dyn Error>> {
    println!("cargo::rerun-if-changed={folder}");
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && endings.iter().any(|ending| name.ends_with(ending)) {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}
