//! Environments, shadows and the display, through the editor's controls.

use super::*;
use crate::scene::{ShadowMap, ToneMap};
use crate::viewport::{PaneRefiner, PaneRequests};

#[test]
fn a_dropped_map_lights_the_scene_and_a_corrupt_one_changes_nothing() {
    let mut user = User::new(SCENE);
    image::Rgb32FImage::from_pixel(8, 4, [2.0, 1.0, 0.5].into()).save(user.path("sky.hdr")).unwrap();
    user.drop_file("sky.hdr");
    user.wait(|user| user.stage().environment.is_some());
    let (scene, light) = (user.scene(), user.stage().environment.clone().unwrap());
    assert_eq!(
        (scene.environment.as_ref().unwrap().path.as_str(), light.radiance(Vec3::X)),
        ("sky.hdr", Vec3::new(2.0, 1.0, 0.5))
    );

    std::fs::write(user.path("bad.hdr"), "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 4 +X 8\n\x02").unwrap();
    user.drop_file("bad.hdr");
    user.wait_for_text("environment \"bad.hdr\" cannot be read");
    assert_eq!(user.scene(), scene);
    user.press(Key::Escape);

    user.fill("Turn", "90");
    let turned = user.stage().environment.clone().unwrap();
    assert!(turned.shift == 0.25 && Arc::ptr_eq(&turned.map, &light.map));
    user.choose(&["Tone curve", "ACES", "Mark clipped pixels"]);
    assert!(user.stage().tone_map == ToneMap::Aces && user.get::<PaneRequests>().overlays.clipping);
}

#[test]
fn a_still_gpu_pane_is_refined_and_a_change_brings_its_guess_back() {
    let mut user = User::new(&SCENE.replace("views: [(), (shading: Gouraud)]", "views: [(), (environment: false)]"));
    user.harness.state_mut().init_resource::<PaneRefiner>();
    user.choose(&["Map", "White furnace"]);
    user.wait(|user| user.panes()[0].picture.is_some());
    assert!(user.panes()[0].picture.as_ref().unwrap().linear.at(0, 0).abs_diff_eq(Vec3::ONE, 1e-3));
    assert!(user.panes().iter().all(|pane| !pane.busy) && user.panes()[1].picture.is_none());
    user.fill("Brightness", "0.5");
    assert!(user.panes()[0].picture.as_ref().is_none_or(|it| it.linear.at(0, 0).x < 0.6));
    user.wait(|user| user.panes()[0].picture.is_some());
}

#[test]
fn one_click_gives_a_pane_shadows_and_the_tool_shows_the_lights_view() {
    let mut user = User::new(SCENE);
    user.click("Shadows of pane 2");
    assert_eq!([0, 1].map(|pane| user.scene().views[pane].shadow_map), [None, Some(ShadowMap::default())]);
    user.choose(&["Lab", "Shadow map", "Turn its shadows on"]);
    user.fill("Bias", "7");
    assert_eq!(user.scene().views[0].shadow_map.map(|map| map.bias), Some(7.0));
    // The lamp is at least 4 from the ball.
    user.wait(|user| ["Depth 4", "Depth 3."].iter().any(|start| user.text().contains(start)));
}
