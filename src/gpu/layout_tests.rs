//! The uniforms against naga's layout of the WGSL structs that they fill.

use encase::ShaderType;

use super::Gpu;
use super::environment::{CellData, EnvironmentData};
use super::shader::material_source;
use super::shadow_atlas::FaceData;
use super::uniforms::{FrameData, LayerData, LightData, MaterialData, SurfaceData};
use super::variant::{EnvironmentKind, PassKind, ShadowKind};
use crate::scene::View;
use crate::stage::{ShadingContext, Stage};

/// The names of the fields of a `T`, as its `Debug` lists them.
fn field_names<T: Default + std::fmt::Debug>() -> Vec<String> {
    let text = format!("{:#?}", T::default());
    let outermost = text.lines().filter_map(|line| line.strip_prefix("    ").filter(|rest| !rest.starts_with(' ')));
    outermost.filter_map(|line| Some(line.split_once(':')?.0.to_owned())).collect()
}

#[track_caller]
fn assert_matches<T: ShaderType + Default + std::fmt::Debug>(module: &naga::Module, name: &str) {
    let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).map(|(_, ty)| &ty.inner);
    let Some(naga::TypeInner::Struct { members, span }) = found else { panic!("there is no struct {name}") };
    assert_eq!(field_names::<T>(), members.iter().flat_map(|member| member.name.clone()).collect::<Vec<_>>());
    assert_eq!(T::min_size().get(), u64::from(*span), "{name}");
}

#[test]
fn every_uniform_has_the_fields_and_size_of_its_wgsl_struct() {
    let stage = Stage::from_ron(
        r#"(version: 1, materials: {"m": (color_map: (source: UvGrid))}, objects: [(shape: Cube(), material: "m")])"#,
    );
    let contexts = [ShadingContext::new(&stage, &View::default())];
    let shadows = Some(ShadowKind { lights: 1, many_faces: true, wide_pcf: true });
    let pass = PassKind { environment: Some(EnvironmentKind::Integral), shadows, ..PassKind::default() };
    let batches = Gpu::headless().unwrap().batch(&stage, &contexts, pass, 1).unwrap();
    let module = &naga::front::wgsl::parse_str(&material_source(&batches.list[0].variant)).unwrap();
    assert_matches::<FrameData>(module, "Frame");
    assert_matches::<LightData>(module, "Light");
    assert_matches::<SurfaceData>(module, "Surface");
    assert_matches::<MaterialData>(module, "Material");
    assert_matches::<EnvironmentData>(module, "Environment");
    assert_matches::<CellData>(module, "Cell");
    assert_matches::<FaceData>(module, "ShadowFace");
    assert_matches::<LayerData>(module, "Layer");
}
