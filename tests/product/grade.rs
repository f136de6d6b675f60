//! `shadelab grade`, and `shadelab check` on lighting models.

use crate::support::{Outcome, Sandbox};

const LAMBERT: &str = "vec3 shade(vec3 L, vec3 V, vec3 N) {\n    return material.diffuse * max(dot(N, L), 0.0);\n}\n";

fn class() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("class/a/right.glsl", LAMBERT);
    sandbox.write("class/b/dim.glsl", LAMBERT.replace("diffuse", "diffuse / PI"));
    sandbox.write("class/c/typo.glsl", LAMBERT.replace("diffuse", "difuse"));
    sandbox.write("class/d/endless.glsl", LAMBERT.replace("return", "while (N.x < 2.0) {} return"));
    sandbox.write("class/d/._endless.glsl", [0, 5, 22, 7]);
    sandbox.write("class/d/report.pdf", "%PDF");
    sandbox
}

#[test]
fn a_class_is_graded_in_order_whatever_is_broken() {
    let sandbox = class();
    let outcome = sandbox.run("grade absent.glsl class --against lambert --json -o sheet.png").fails(1, &["4 of 5"]);
    let rows = outcome.json();
    let expected = [
        ("absent", "cannot be read"),
        ("right", ""),
        ("dim", "π times too dark"),
        ("typo", ":2:20:"),
        ("endless", "does not end"),
    ];
    for (index, (name, words)) in expected.into_iter().enumerate() {
        let row = &rows[index];
        assert!(row["file"].as_str().unwrap().contains(name) && row["hints"].to_string().contains(words), "{row}");
        assert_eq!((row["matches"] == true, row["max_error"].is_number()), (name == "right", (1..3).contains(&index)));
    }
    assert!(sandbox.image("sheet.png").height() > 5 * 192);
    let text = sandbox.run("grade class/a/right.glsl --against class/a/right.glsl").ok().stdout;
    assert_eq!(text, "class/a/right.glsl: matches\n1 of 1 match.\n");
    sandbox.run("grade class --against lambret").fails(2, &["lambret", "lambert"]);
    sandbox.run("grade class --against class/c/typo.glsl").fails(1, &["reference", "typo.glsl:2:20"]);
}

#[test]
fn no_file_in_a_folder_is_passed_over_in_silence() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("class")).unwrap();
    for name in ["ann.glsl", "bob.glsl.txt", "cy.txt"] {
        sandbox.write(&format!("class/{name}"), LAMBERT);
    }
    let outcome = sandbox.run("grade class --against lambert").fails(1, &["cy.txt", "not graded", "1 of 2"]);
    assert!(outcome.stdout.contains("bob.glsl.txt: cannot be run"), "{outcome:?}");
}

#[test]
fn a_files_name_stays_text_in_a_spreadsheet() {
    let (sandbox, name) = (Sandbox::new(), "=SUM(1,2) é.glsl");
    sandbox.write(name, LAMBERT);
    let printed = Outcome::of(sandbox.command("grade --against lambert --csv -o marks.csv").arg(name)).ok().stdout;
    assert!(printed.starts_with("file,matches,max_error,hints,notes\n\"'=SUM(1,2) é.glsl\",true,"), "{printed}");
    assert_eq!(sandbox.read("marks.csv"), format!("\u{feff}{printed}"));
}

#[test]
fn check_fails_on_errors_and_only_warns_of_physics() {
    let sandbox = class();
    sandbox.write("bright.glsl", LAMBERT.replace("shade", "brdf"));
    let sound = sandbox.run("check class/a/right.glsl").ok();
    assert!(sound.stdout.contains("at most 100%") && sound.stderr.is_empty(), "{sound:?}");
    let unsound = sandbox.run("check bright.glsl").ok();
    // The integral of cos² over the hemisphere is 2π/3.
    assert!(["warning", "reciprocity", "209%"].iter().all(|it| unsound.stderr.contains(it)), "{unsound:?}");
    let mixed = sandbox.run("check class/c/typo.glsl class/a/right.glsl").fails(1, &["typo.glsl:2:20", "^^^"]);
    assert!(mixed.stdout.contains("right.glsl: ok"));
}
