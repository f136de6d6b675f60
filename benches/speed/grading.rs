//! How grading grows with the size of the class.

use crate::measure::{median, shadelab, timed};

/// Prints the figures.
pub fn run() {
    let folder = tempfile::tempdir().expect("a scratch folder can be made");
    let right = include_str!("../../assets/lighting/classic/blinn-phong.glsl");
    let slips = [("", ""), ("L + V", "L - V"), ("normalize", ""), ("material.shininess, 1e-6", "32.0, 0.0"), (";", "")];
    let [small, large] = [20, 200].map(|count| {
        let class = folder.path().join(count.to_string());
        std::fs::create_dir(&class).expect("the class's folder can be made");
        for (number, (old, new)) in slips.iter().cycle().take(count).enumerate() {
            std::fs::write(class.join(format!("{number}.glsl")), right.replace(old, new)).expect("room for a hand-in");
        }
        let mut command = shadelab(folder.path(), &format!("grade {count} --against blinn-phong --json"));
        // Four in five are wrong, so the status is 1.
        let mut graded = || assert_eq!(command.output().expect("the program starts").status.code(), Some(1));
        let seconds = median((0..5).map(|_| timed(&mut graded)));
        println!("{count:>4} hand-ins: {seconds:.2} s");
        seconds
    });
    println!("10 × the hand-ins take {:.1} × the time", large / small);
}
