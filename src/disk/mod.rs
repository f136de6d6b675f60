//! Files as such: safe writing, and text in any common encoding.

use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Replaces `path` with what `write` writes, or leaves it as it was: temporary file, sync, rename.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    let mut buffered = BufWriter::new(&mut file);
    write(&mut buffered)?;
    buffered.into_inner()?.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

/// Decodes UTF-8, UTF-16 or Windows-1252, without any byte-order mark.
pub fn decode_text(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    let guess = if std::str::from_utf8(bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    guess.decode(bytes).0
}
