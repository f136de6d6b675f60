//! Finding and opening the files that scenes and models name, however another system spelt them.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::ensure;
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_874, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253,
    WINDOWS_1254, WINDOWS_1255, WINDOWS_1256, WINDOWS_1257, WINDOWS_1258,
};

use crate::disk::shares;
use crate::scene::limits;

/// The other code pages of Windows, in which exporters write names without saying so.
const CODE_PAGES: [&Encoding; 13] = [
    GBK,
    SHIFT_JIS,
    EUC_KR,
    BIG5,
    WINDOWS_1251,
    WINDOWS_1250,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_1258,
    WINDOWS_874,
];

/// The file that `reference` names from `folder`, allowing for backslashes and the wrong letter case.
///
/// One that is not there comes back as spelt. URLs are refused, and network shares that the user has not chosen.
pub fn find(folder: &Path, reference: &str) -> anyhow::Result<PathBuf> {
    ensure!(!reference.is_empty() && !reference.contains('\0'), "that is not a file's name");
    let slashed = reference.replace('\\', "/");
    // One letter is a Windows drive.
    let is_url = slashed.split_once("://").is_some_and(|(scheme, _)| scheme.len() > 1 && !scheme.contains('/'));
    ensure!(!is_url, "only local files can be used, not URLs");
    ensure!(
        shares::may_open(reference),
        "only local files can be used, or those on a network share that you have opened a scene or model from"
    );
    let (exact, plain) = (folder.join(reference), folder.join(&slashed));
    Ok(if exact.exists() { exact } else { in_any_case(folder, Path::new(&slashed)).unwrap_or(plain) })
}

/// As [`find`], but also tries the reference's last parts alone, since exporters write their own machine's paths, and
/// tries it in other code pages.
pub fn find_near(folder: &Path, reference: &str) -> anyhow::Result<PathBuf> {
    let spelt = find(folder, reference);
    if spelt.as_ref().is_ok_and(|path| path.exists()) {
        return spelt;
    }
    let search = |name: &str| {
        let tails = name.rmatch_indices(['/', '\\']).take(3).map(|(at, _)| &name[at + 1..]);
        [name].into_iter().chain(tails).find_map(|tail| find(folder, tail).ok().filter(|path| path.is_file()))
    };
    search(reference).or_else(|| other_spellings(reference).iter().find_map(|name| search(name))).map_or(spelt, Ok)
}

/// What `name` may have been before it was escaped as a URI, or was taken for Windows-1252 or UTF-8.
fn other_spellings(name: &str) -> Vec<String> {
    let mut spellings = Vec::from_iter(name.contains('%').then(|| percent_decoded(name)));
    if !name.is_ascii() {
        // The byte A0 was read as a no-break space, and then tidied into a plain one.
        let (western, unspaced) = (WINDOWS_1252.encode(name).0, name.replace(' ', "\u{a0}"));
        for bytes in [&*western, &*WINDOWS_1252.encode(&unspaced).0, name.as_bytes()] {
            let decoded =
                CODE_PAGES.iter().filter_map(|page| page.decode_without_bom_handling_and_without_replacement(bytes));
            spellings.extend(decoded.map(String::from));
        }
    }
    spellings
}

/// `uri` with each `%20` and the like turned into its byte.
pub fn percent_decoded(uri: &str) -> String {
    let mut pieces = uri.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let escaped = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(b'%'));
        bytes.extend(&piece.as_bytes()[if escaped.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into_owned()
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
