//! Pipelines, compiled when first needed and dropped when long unused.

use std::collections::HashMap;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, OnceLock, Weak};

use super::device::Device;
use super::layouts::Layouts;
use super::pipelines::{Output, Program, compile};

/// Beyond this many, the least recently used go. Those of the picture being drawn stay, however many they are.
const CAPACITY: usize = 128;

/// A pipeline is still being compiled in the background.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("a shader is still being compiled")]
pub struct Compiling;

type Key = (Program, Output);
type Slot = OnceLock<Result<wgpu::RenderPipeline, String>>;

/// The pipelines of one device.
pub struct PipelineCache {
    compiler: Compiler,
    /// Each with the number of the last picture that used it.
    slots: HashMap<Key, (Arc<Slot>, u64)>,
    picture: u64,
    background: Option<Sender<(Key, Weak<Slot>)>>,
}

#[derive(Clone)]
struct Compiler(Arc<Device>, Layouts);

impl Compiler {
    fn fill(&self, slot: &Slot, (program, output): &Key) {
        let compile = || self.0.guarded(|| Ok(compile(&self.0.wgpu, &self.1, program, *output)));
        slot.get_or_init(|| compile().map_err(|error| format!("{error:#}")));
    }
}

impl PipelineCache {
    /// An empty cache, which compiles on the caller's thread.
    pub fn new(device: &Arc<Device>, layouts: &Layouts) -> Self {
        Self {
            compiler: Compiler(device.clone(), layouts.clone()),
            slots: HashMap::new(),
            picture: 0,
            background: None,
        }
    }

    /// Starts a thread that compiles, and calls `on_compiled` after each pipeline. It ends with the cache.
    pub fn compile_in_background(&mut self, on_compiled: impl Fn() + Send + 'static) {
        let ((sender, requests), compiler) = (channel::<(Key, Weak<Slot>)>(), self.compiler.clone());
        std::thread::spawn(move || {
            for (key, slot) in requests {
                // One that was evicted while it waited is not wanted any more.
                slot.upgrade().inspect(|slot| compiler.fill(slot, &key));
                on_compiled();
            }
        });
        self.background = Some(sender);
    }

    /// Evicts down to the capacity, sparing what the last picture used, and starts counting for the next.
    pub fn begin_picture(&mut self) {
        if self.slots.len() > CAPACITY {
            let mut ages: Vec<_> = self.slots.values().map(|(_, used)| *used).collect();
            ages.sort_unstable();
            let (newest_evicted, last) = (ages[ages.len() - CAPACITY - 1], self.picture);
            self.slots.retain(|_, (_, used)| *used > newest_evicted || *used == last);
        }
        self.picture += 1;
    }

    /// The pipeline that runs `program`, or [`Compiling`].
    pub fn get(&mut self, program: Program, output: Output) -> anyhow::Result<wgpu::RenderPipeline> {
        let (slot, used) = self.slots.entry((program, output)).or_insert_with_key(|key| {
            let slot = Arc::new(Slot::new());
            if self.background.as_ref().is_none_or(|thread| thread.send((key.clone(), Arc::downgrade(&slot))).is_err())
            {
                self.compiler.fill(&slot, key);
            }
            (slot, 0)
        });
        *used = self.picture;
        slot.get().ok_or(Compiling)?.clone().map_err(anyhow::Error::msg)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_most_recently_used_are_kept() {
        let device = Device::shared().unwrap();
        let mut cache = PipelineCache::new(&device, &Layouts::new(&device.wgpu));
        let key = |panes| (Program::Lines, Output { format: wgpu::TextureFormat::R8Unorm, samples: 1, panes });
        for picture in 1..=3 * CAPACITY {
            cache.begin_picture();
            cache.slots.insert(key(picture), (Arc::default(), cache.picture));
        }
        cache.begin_picture();
        assert_eq!(cache.slots.len(), CAPACITY);
        assert!(cache.slots.contains_key(&key(2 * CAPACITY + 1)) && !cache.slots.contains_key(&key(2 * CAPACITY)));
    }
}
