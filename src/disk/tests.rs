use super::*;

fn put(path: &Path, text: &str) -> io::Result<()> {
    write_atomically(path, |file| file.write_all(text.as_bytes()))
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ron");
    put(&path, "old").unwrap();
    let failure = write_atomically(&path, |file| file.write_all(&[0; 100_000]).and(Err(ErrorKind::StorageFull.into())));
    assert_eq!(failure.unwrap_err().kind(), ErrorKind::StorageFull);
    assert_eq!((read(&path, 3).unwrap(), fs::read_dir(&folder).unwrap().count()), (b"old".to_vec(), 1));
    assert_eq!(read(&path, 2).unwrap_err().kind(), ErrorKind::FileTooLarge);
}

#[test]
fn a_folder_that_vanishes_before_or_during_a_write_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ron");
    assert!(write_atomically(&path, |_| fs::remove_dir_all(&folder)).is_err());
    assert!(put(&path, "new").unwrap_err().to_string().contains("does not exist"));
}

#[test]
#[cfg(unix)]
fn symlinks_and_permissions_are_kept_and_respected() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let mode = |name: &str| fs::metadata(at(name)).unwrap().permissions().mode() & 0o777;
    symlink("real", at("middle")).and(symlink("middle", at("link"))).unwrap();
    put(&at("link"), "first").and(fs::write(at("plain"), "")).unwrap();
    assert_eq!(mode("real"), mode("plain"));
    fs::set_permissions(at("real"), PermissionsExt::from_mode(0o660)).unwrap();
    put(&at("link"), "second").unwrap();
    assert!(at("link").is_symlink() && at("middle").is_symlink() && mode("real") == 0o660);
    fs::set_permissions(at("real"), PermissionsExt::from_mode(0o444)).unwrap();
    assert!(put(&at("link"), "third").unwrap_err().to_string().contains("read-only"));
    assert_eq!(fs::read_to_string(at("real")).unwrap(), "second");
    symlink("loop", at("loop")).unwrap();
    assert!(put(&at("loop"), "").is_err() && at("loop").is_symlink());
}

#[test]
#[cfg(unix)]
fn a_pipe_is_neither_read_nor_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    assert!(read(&pipe, 9).unwrap_err().to_string().contains("not a regular file"));
    assert!(put(&pipe, "").is_err() && !pipe.is_file());
}

#[test]
fn text_is_decoded_with_or_without_a_byte_order_mark() {
    let text = "(title: \"Café 一球\")";
    for marked in [text.to_owned(), format!("\u{feff}{text}")] {
        assert_eq!(decode_text(marked.as_bytes()), text);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(decode_text(&marked.encode_utf16().flat_map(order).collect::<Vec<_>>()), text);
        }
    }
    assert_eq!(decode_text(b"Caf\xe9 \x80"), "Café €");
    assert_eq!(decode_text(b"\xef\xbb\xbfGr\xc3\xb6\xc3\x9fe\n// caf\xe9"), "Größe\n// café");
    assert_eq!(decode_text(b"{}\0\0\0\0\0\0\0\0\0"), "{}\0\0\0\0\0\0\0\0\0");
}

#[test]
fn only_a_passing_error_is_retried() {
    let tries = |kind: ErrorKind| {
        let mut tries = 0;
        let action = || {
            tries += 1;
            if tries < 3 { Err(kind.into()) } else { Ok(()) }
        };
        (retrying(|error| error.kind() == ErrorKind::ResourceBusy, action).is_ok(), tries)
    };
    assert_eq!([ErrorKind::ResourceBusy, ErrorKind::StorageFull].map(tries), [(true, 3), (false, 1)]);
}

#[test]
#[cfg(windows)]
fn a_file_that_a_scanner_holds_for_a_moment_is_saved() {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ron");
    put(&path, "old").unwrap();
    let held = File::options().read(true).share_mode(FILE_SHARE_READ).open(&path).unwrap();
    assert!(put(&path, "never").is_err());
    assert_eq!((read(&path, 9).unwrap(), fs::read_dir(&folder).unwrap().count()), (b"old".to_vec(), 1));
    let release = |file: &mut dyn Write| {
        std::thread::spawn(move || {
            std::thread::sleep(Duration::from_millis(100));
            drop(held);
        });
        file.write_all(b"new")
    };
    write_atomically(&path, release).unwrap();
    assert_eq!(read(&path, 9).unwrap(), b"new");
}
