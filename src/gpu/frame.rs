//! What a whole pass binds: the camera, the lights, the environment and the shadow maps.

use wgpu::BindingResource::{Sampler, TextureView};

use super::environment::QuadratureData;
use super::resources::Gpu;
use super::uniforms::{FrameData, LightData};
use super::variant::ShadowKind;
use crate::stage::ShadingContext;

/// A view's shadow maps, ready to be read.
pub struct BoundShadows {
    /// What the shader must be able to do.
    pub kind: ShadowKind,
    /// Their `Shadows`.
    pub uniform: wgpu::Buffer,
    /// Their texture array.
    pub depths: wgpu::TextureView,
}

/// What lights a pass besides the lights themselves.
#[derive(Default)]
pub struct Lighting {
    /// Its shadow maps.
    pub shadows: Option<BoundShadows>,
    /// Which pass of the environment's integral it is; none for a preview.
    pub integral_pass: Option<u32>,
}

impl Gpu {
    /// The bind group of a frame and all that lights it.
    pub(super) fn frame(
        &mut self,
        context: &ShadingContext,
        frame: FrameData,
        Lighting { shadows, integral_pass }: &Lighting,
    ) -> anyhow::Result<wgpu::BindGroup> {
        let (device, fixed, light) = (&self.device, &self.fixtures, context.environment.as_ref());
        let (frame, lights) = (device.uniform(&frame)?, device.uniform(&LightData::all(context))?);
        let (environment, panorama) = light.map(|light| self.panoramas.get(device, light)).unzip();
        let environment = environment.map(|data| device.uniform(&data)).transpose()?;
        let quadrature =
            light.zip(*integral_pass).map(|(light, pass)| device.uniform(&QuadratureData::new(light, pass)));
        let quadrature = quadrature.transpose()?;
        let resources = [
            frame.as_entire_binding(),
            lights.as_entire_binding(),
            environment.as_ref().unwrap_or(&fixed.blank_uniform).as_entire_binding(),
            quadrature.as_ref().unwrap_or(&fixed.blank_uniform).as_entire_binding(),
            TextureView(panorama.as_ref().unwrap_or(&fixed.blank_panorama)),
            Sampler(&fixed.panorama_sampler),
            shadows.as_ref().map_or(&fixed.blank_uniform, |it| &it.uniform).as_entire_binding(),
            TextureView(shadows.as_ref().map_or(&fixed.blank_depths, |it| &it.depths)),
            Sampler(&fixed.shadow_sampler),
        ];
        Ok(device.bind(&self.layouts.frame, &resources))
    }
}
