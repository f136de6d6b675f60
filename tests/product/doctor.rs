//! `shadelab doctor`.

use crate::support::Sandbox;

#[test]
fn the_report_names_the_machine_and_finds_that_its_renderers_agree() {
    let sandbox = Sandbox::new();
    let report = sandbox.run("doctor --json").ok().json();
    assert!(report["version"] == env!("CARGO_PKG_VERSION") && report["agree"] == true, "{report}");
    // WebGL 2 promises this much.
    assert!(report["limits"]["texture_side"].as_u64() >= Some(2048));
    let text = sandbox.run("doctor").ok().stdout;
    assert!(
        ["adapter", "backend", "vector_path"].iter().all(|key| text.contains(report[key].as_str().unwrap())),
        "{text}"
    );
    assert!(text.contains("the GPU and the CPU agree"), "{text}");
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_adapter_there_is_still_a_report_and_advice() {
    let sandbox = Sandbox::new();
    let outcome = crate::support::Outcome::of(sandbox.command("doctor --json").env("WGPU_BACKEND", "metal"));
    let report = outcome.fails(1, &["no usable graphics adapter", "Install"]).json();
    assert!(report["adapter"].is_null() && report["agree"].is_null() && report["vector_path"].is_string(), "{report}");
}
