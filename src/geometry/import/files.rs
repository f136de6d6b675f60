//! Finding and opening the files that scenes and models name, however another system spelt them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::ensure;

use crate::scene::limits;

/// The file that `reference` names from `folder`, allowing for backslashes and the wrong letter case.
///
/// One that is not there comes back as spelt. Anything but a local path is refused.
pub fn find(folder: &Path, reference: &str) -> anyhow::Result<PathBuf> {
    ensure!(!reference.is_empty() && !reference.contains('\0'), "that is not a file's name");
    let slashed = reference.replace('\\', "/");
    // One letter is a Windows drive. Two leading slashes are a network share.
    let is_url = slashed.split_once("://").is_some_and(|(scheme, _)| scheme.len() > 1 && !scheme.contains('/'));
    ensure!(!is_url && !slashed.starts_with("//"), "only local files can be used, not URLs or network shares");
    let (exact, plain) = (folder.join(reference), folder.join(&slashed));
    Ok(if exact.exists() { exact } else { in_any_case(folder, Path::new(&slashed)).unwrap_or(plain) })
}

/// As [`find`], but also tries the reference's last parts alone, since exporters write their own machine's paths.
pub fn find_near(folder: &Path, reference: &str) -> anyhow::Result<PathBuf> {
    let spelt = find(folder, reference)?;
    if spelt.exists() {
        return Ok(spelt);
    }
    let mut tails = reference.rmatch_indices(['/', '\\']).take(3).map(|(at, _)| &reference[at + 1..]);
    Ok(tails.find_map(|tail| find(folder, tail).ok().filter(|path| path.is_file())).unwrap_or(spelt))
}

fn in_any_case(folder: &Path, relative: &Path) -> Option<PathBuf> {
    relative.components().try_fold(folder.to_owned(), |path, part| {
        if path.join(part).exists() {
            return Some(path.join(part));
        }
        let wanted = part.as_os_str().to_string_lossy().to_lowercase();
        let names = Path::new(".").join(&path).read_dir().ok()?.flatten().map(|entry| entry.file_name());
        names.filter(|name| name.to_string_lossy().to_lowercase() == wanted).min().map(|name| path.join(name))
    })
}

/// Opens a regular file of no more than the limit. Opening a pipe could wait for ever, so that is checked first.
pub fn open(path: &Path) -> anyhow::Result<File> {
    let metadata = path.metadata()?;
    ensure!(metadata.is_file(), "it is not a regular file");
    let most = limits::ASSET_BYTES;
    ensure!(metadata.len() <= most, "it is past the limit on file size of {} MB", most >> 20);
    Ok(File::open(path)?)
}

/// The rest of an opened file.
pub fn read_all(file: File) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limits::ASSET_BYTES) as usize);
    file.take(limits::ASSET_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether `error` says that the file itself is not there, rather than that something is wrong with it.
pub fn is_missing(error: &anyhow::Error) -> bool {
    let kind = error.chain().next().and_then(|cause| cause.downcast_ref::<io::Error>()).map(io::Error::kind);
    matches!(kind, Some(io::ErrorKind::NotFound | io::ErrorKind::NotADirectory))
}
