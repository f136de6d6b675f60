//! Network shares that may be opened.
//!
//! Merely looking for a file on a share makes Windows send the user's login to that server, so a path inside somebody
//! else's file must not lead to one. A share that the user has chosen a file on is safe from then on.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

static CHOSEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// Notes that the user chose `path`, so that other files on its share, if it is on one, may be opened.
pub fn allow(path: &Path) {
    let absolute = std::path::absolute(path).unwrap_or_default();
    let shares = [path, &absolute].into_iter().filter_map(|path| share(&path.to_string_lossy()));
    CHOSEN.lock().unwrap_or_else(PoisonError::into_inner).extend(shares);
}

/// Whether `path` is local, or on a share that the user chose.
pub fn may_open(path: &str) -> bool {
    share(path).is_none_or(|share| CHOSEN.lock().unwrap_or_else(PoisonError::into_inner).contains(&share))
}

/// The `server/share` that `path` is on, however it is spelt.
fn share(path: &str) -> Option<String> {
    let path = path.replace('\\', "/").to_lowercase();
    let rest = ["//?/unc/", "//./unc/", "/??/unc/", "//", "/??/"].iter().find_map(|start| path.strip_prefix(start))?;
    let parts: Vec<_> = rest.split('/').collect();
    // In a device path such as `\\.\C:\..\UNC\server`, climbing can reach another server.
    let can_escape = matches!(parts[0], "." | "?") || path.starts_with("//./") || path.starts_with("//?/");
    Some(if can_escape && parts.contains(&"..") { path.clone() } else { parts[..parts.len().min(2)].join("/") })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_chosen_share_is_opened() {
        assert!(may_open("/maps/oak.png") && may_open(r"C:\maps\oak.png") && !may_open(r"\\lab.invalid\work\a.obj"));
        allow(Path::new(r"\\lab.invalid\work\ann\a.obj"));
        assert!(may_open("//LAB.invalid/work/maps/oak.png") && may_open(r"\\?\UNC\lab.invalid\work\b.obj"));
        assert!(!may_open("//lab.invalid/other/oak.png") && !may_open(r"\\?\UNC\other.invalid\work\b.obj"));
        assert!(!may_open(r"\\.\UNC\lab.invalid\work\..\..\other.invalid\work\b.obj"));
    }
}
