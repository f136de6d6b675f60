//! Lists `assets/lighting` for `src/scene/library.rs`, so that adding a model there is adding one file.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=assets/lighting");
    let mut files = Vec::new();
    for entry in fs::read_dir("assets/lighting")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && [".glsl", ".wgsl", ".brdf"].iter().any(|ending| name.ends_with(ending)) {
            files.push(name);
        }
    }
    files.sort();
    let entry = |name: &String| {
        format!(
            r#"Entry::new({name:?}, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/lighting/", {name:?}))),"#
        )
    };
    let entries: String = files.iter().map(entry).collect();
    let code = format!(
        "/// The library, in the order of its names.\npub static LIBRARY: [Entry; {}] = [{entries}];",
        files.len()
    );
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("library.rs"), code)?)
}
