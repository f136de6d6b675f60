//! Files as such: safe reading and writing, text in any common encoding, and the user's own folder of state.

pub mod shares;
pub mod state;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The bytes of the regular file at `path`, unless there are more than `most`.
pub fn read(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    // Asked before opening, since opening a pipe waits for a writer.
    let metadata = fs::metadata(path)?;
    ensure_regular(&metadata)?;
    let mut bytes = Vec::new();
    if metadata.len() <= most {
        bytes.try_reserve_exact(metadata.len() as usize)?;
        File::open(path)?.take(most + 1).read_to_end(&mut bytes)?;
    }
    if metadata.len().max(bytes.len() as u64) > most {
        let message = format!("it is past the limit on file size of {} MiB", most >> 20);
        return Err(io::Error::new(ErrorKind::FileTooLarge, message));
    }
    Ok(bytes)
}

/// Replaces `path` with what `write` writes, or leaves it as it was: temporary file, sync, rename.
///
/// A symlink stays a symlink, and the file keeps its permissions. Only a writable regular file is replaced.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        metadata => Some(metadata?),
    };
    if let Some(old) = &old {
        ensure_regular(old)?;
        // Renaming asks only the folder's permission, so ask the file's too.
        let is_denied = |error: io::Error| error.kind() == ErrorKind::PermissionDenied;
        if old.permissions().readonly() || File::options().write(true).open(path).is_err_and(is_denied) {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
    }
    let path = behind_symlinks(path);
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary =
        tempfile::Builder::new().prefix(".shadelab-").suffix(".tmp").make_in(folder, |it| File::create_new(it));
    let temporary = temporary.map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => io::Error::new(cause.kind(), format!("the folder {} does not exist", folder.display())),
        _ => cause,
    })?;
    let file = temporary.as_file();
    if let Some(old) = old {
        // Not every user may give a file away, and not every file system has owners or permissions.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
        }
        let _ = file.set_permissions(old.permissions());
    }
    let mut buffered = BufWriter::new(file);
    write(&mut buffered)?;
    buffered.into_inner()?.sync_all()?;
    // The file is closed first, and removed if the rename fails.
    let mut temporary = temporary.into_temp_path();
    retrying(is_held_open, || fs::rename(&temporary, &path))?;
    temporary.disable_cleanup(true);
    // This makes the rename outlast a power cut. Where folders cannot be synced, the file is saved all the same.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Tries `action` for about a second, for as long as its error `is_passing`.
fn retrying(is_passing: fn(&io::Error) -> bool, mut action: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for doubling in 0..7 {
        match action() {
            Err(error) if is_passing(&error) => std::thread::sleep(Duration::from_millis(8 << doubling)),
            outcome => return outcome,
        }
    }
    action()
}

/// Whether Windows may be refusing only because a virus scanner or a sync client has the file open for a moment.
fn is_held_open(error: &io::Error) -> bool {
    // ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
    cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32 | 33))
}

fn ensure_regular(metadata: &fs::Metadata) -> io::Result<()> {
    match metadata {
        _ if metadata.is_file() => Ok(()),
        _ if metadata.is_dir() => Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder")),
        _ => Err(io::Error::new(ErrorKind::InvalidInput, "it is a device or a pipe, not a regular file")),
    }
}

/// Where a chain of symlinks ends, whether or not there is a file there yet.
fn behind_symlinks(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(64).last().unwrap_or_default()
}

/// Decodes UTF-8, UTF-16 or Windows-1252, without any byte-order mark.
///
/// UTF-8 and Windows-1252 are told apart line by line, so that one pasted comment cannot garble every name in a file.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    // In UTF-16 every ASCII character has a zero byte, always on the same side. The other encodings have none.
    let start = &bytes[..bytes.len().min(1 << 16)];
    let zeros = |side: usize| start.iter().skip(side).step_by(2).filter(|byte| **byte == 0).count();
    let outweighs = |many: usize, few: usize| many > 2 * few + 3 && many > start.len() / 64;
    let guess = match (zeros(0), zeros(1)) {
        (even, odd) if outweighs(odd, even) => encoding_rs::UTF_16LE,
        (even, odd) if outweighs(even, odd) => encoding_rs::UTF_16BE,
        _ => encoding_rs::UTF_8,
    };
    let (text, encoding, had_errors) = guess.decode(bytes);
    if !had_errors || encoding != encoding_rs::UTF_8 {
        return text;
    }
    let decode = |line| {
        str::from_utf8(line).map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from)
    };
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    unmarked.split_inclusive(|&byte| byte == b'\n').map(decode).collect::<String>().into()
}
