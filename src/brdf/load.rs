//! From a file's bytes to a model.

use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use super::error::{Fault, ModelError};
use super::lower::{Lowered, lower};
use super::model::FileModel;
use super::source::{self, Language};
use super::{limits, measured};
use crate::disk;
use crate::scene::Material;

/// The endings of model files.
pub const EXTENSIONS: [&str; 5] = ["glsl", "wgsl", "brdf", "bsdf", "binary"];

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Whether `path` is named as a lighting model is. Fragment shaders count, so that they get advice.
pub fn is_model_file(path: &Path) -> bool {
    language(path).is_some() || is_measured_file(path)
}

/// Whether `path` is named as a measured material is, and so holds no code.
pub fn is_measured_file(path: &Path) -> bool {
    matches!(extension(path).as_str(), "bsdf" | "binary")
}

fn language(path: &Path) -> Option<Language> {
    match extension(path).as_str() {
        "glsl" | "frag" | "fs" => Some(Language::Glsl),
        "wgsl" => Some(Language::Wgsl),
        "brdf" => Some(Language::Explorer),
        _ => None,
    }
}

impl FileModel {
    /// Reads the model at `path`.
    pub fn load(path: &Path) -> Result<Self, ModelError> {
        let name = path.display().to_string();
        // A little more than the limit on code is read, so that `parse` can name that limit.
        let most = if is_measured_file(path) { limits::MEASURED_BYTES } else { 4 * limits::CODE_BYTES };
        let bytes = disk::read(path, most).map_err(|cause| match cause.kind() {
            std::io::ErrorKind::FileTooLarge if !is_measured_file(path) => too_long(),
            _ => Fault::whole(format!("it cannot be read: {cause}")),
        });
        Self::parse(&bytes.map_err(|fault| fault.locate(&name, ""))?, &name)
    }

    /// Reads a model file's bytes. The ending of `name` says what kind they are.
    pub fn parse(bytes: &[u8], name: &str) -> Result<Self, ModelError> {
        let (path, whole) = (Path::new(name), |fault: Fault| fault.locate(name, ""));
        if is_measured_file(path) {
            let read = if extension(path) == "bsdf" { measured::rgl::read } else { measured::merl::read };
            let (code, table) = read(bytes).map_err(|message| whole(Fault::whole(message)))?;
            let lowered = compile(&code, Language::Wgsl, true).map_err(|fault| whole(Fault::whole(fault.message)))?;
            return Self::new(name, None, lowered, Some(table)).map_err(whole);
        }
        let unknown = || Fault::whole(format!("a lighting model's name ends in .{}", EXTENSIONS.join(", .")));
        let language = language(path).ok_or_else(unknown).map_err(whole)?;
        if bytes.len() as u64 > limits::CODE_BYTES {
            return Err(whole(too_long()));
        }
        let text = code_text(bytes);
        let model =
            compile(&text, language, false).and_then(|lowered| Self::new(name, Some(text.clone()), lowered, None));
        let model = model.map_err(|fault| fault.locate(name, &text))?;
        model.try_values(&model.values(&Material::DEFAULT))?;
        Ok(model)
    }
}

fn code_text(bytes: &[u8]) -> String {
    disk::decode_text(bytes).replace("\r\n", "\n").replace('\r', "\n")
}

/// The code in the file at `path`, with the lines and columns that errors count; none if it has none to edit.
pub fn read_code(path: &Path) -> Option<String> {
    language(path).and_then(|_| disk::read(path, limits::CODE_BYTES).ok()).map(|bytes| code_text(&bytes))
}

fn too_long() -> Fault {
    Fault::whole(format!("it is past the limit on code of {} KiB", limits::CODE_BYTES >> 10))
}

/// Parses and lowers on a thread of its own. naga recurses once for each operator in a row, so it needs a deep stack,
/// of which only the part used takes memory; and should it panic or stall on strange code, that is one more error.
fn compile(text: &str, language: Language, has_table: bool) -> Result<Lowered, Fault> {
    const STACK_BYTES: usize = 256 << 20;
    const PATIENCE: Duration = Duration::from_secs(20);
    let (text, (sender, receiver)) = (text.to_owned(), channel());
    let work = move || {
        let parsed = source::parse(&text, language, has_table)?;
        let mut lowered = lower(&parsed).map_err(|fault| Fault { span: parsed.original(fault.span), ..fault })?;
        lowered.loops.iter_mut().for_each(|span| *span = parsed.original(span.take()));
        Ok(lowered)
    };
    let thread = std::thread::Builder::new().name("model compiler".to_owned()).stack_size(STACK_BYTES);
    thread
        .spawn(move || sender.send(work()).is_ok())
        .map_err(|cause| Fault::whole(format!("it cannot be compiled: {cause}")))?;
    receiver.recv_timeout(PATIENCE).unwrap_or_else(|cause| match cause {
        RecvTimeoutError::Timeout => Err(Fault::whole("it takes too long to compile")),
        RecvTimeoutError::Disconnected => {
            Err(Fault::whole("the compiler failed on this code; try writing it more simply"))
        }
    })
}
