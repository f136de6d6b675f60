//! Loading and saving as scenes grow, and what it costs to refuse one.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::process::Command;

use crate::measure::{process, shadelab};

/// Prints the figures.
pub fn run() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    // Written piece by piece, since a child's peak memory starts from that of its parent.
    let write = |list: &str, entry: &str, count: usize, last: &str| {
        let mut file = BufWriter::new(File::create(folder.path().join("a.ron"))?);
        write!(file, "(version: 1, {list}: [")?;
        (0..count).try_for_each(|number| file.write_all(entry.replace('#', &number.to_string()).as_bytes()))?;
        write!(file, "{last}])").and(file.flush())
    };
    let object = "// Number #\n(name: \"Ball #\", shape: Sphere(radius: 0.4), position: (#, 0.5, 2)),\n";
    for (task, arguments) in [("load", "check a.ron"), ("load and save", "convert a.ron -o b.ron")] {
        let mut previous = None;
        for count in [1_000, 10_000, 100_000] {
            write("objects", object, count, "").expect("room for the scene");
            let cost = process(&mut shadelab(folder.path(), arguments), 3);
            let growth =
                previous.replace(cost.seconds).map(|before| format!(", {:.1}× the time", cost.seconds / before));
            let (seconds, megabytes, growth) = (cost.seconds, cost.megabytes, growth.unwrap_or_default());
            println!("{task:<14}{count:>7} commented objects: {seconds:.3} s, {megabytes:.0} MB{growth}");
        }
    }
    let refusals = [
        ("file size", "objects", object, 500_000, ""),
        ("nesting", "objects", &"[".repeat(1000), 30_000, ""),
        ("objects", "objects", object, 300_000, ""),
        ("lights", "lights", "(kind: Point),", 100_000, ""),
        ("values", "tools", &format!("[{}],", "1,".repeat(100_000)), 160, ""),
        (
            "segments, after 3,000,000 keys",
            "objects",
            &format!("(shape: Cube(), animations: [Keyframes(keys: [{}])]),", "(),".repeat(100_000)),
            30,
            "(shape: Sphere(segments: 9999))",
        ),
        ("segments, in the last object", "objects", object, 99_999, "(shape: Sphere(segments: 9999))"),
    ];
    for (limit, list, entry, count, last) in refusals.into_iter().filter(|_| cfg!(unix)) {
        write(list, entry, count, last).expect("room for the scene");
        // The shell turns a refusal into the success that is measured.
        let mut command = Command::new("sh");
        command.args(["-c", "\"$0\" check a.ron 2>&1 | grep -q 'limit on'", env!("CARGO_BIN_EXE_shadelab")]);
        let cost = process(command.current_dir(&folder), 3);
        println!("refusal past the limit on {limit}: {:.3} s, {:.0} MB", cost.seconds, cost.megabytes);
    }
}
