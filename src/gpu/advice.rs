//! What to do about a missing or faulty graphics driver, on the system that this runs on.

/// One sentence, with the command to run where there is one.
pub fn driver_advice() -> String {
    advice_for(std::env::consts::OS, &std::fs::read_to_string("/etc/os-release").unwrap_or_default())
}

/// `os_release` is the text of that file, which names a Linux distribution and those that it derives from.
fn advice_for(system: &str, os_release: &str) -> String {
    let ids = os_release.lines().filter_map(|line| line.strip_prefix("ID=").or(line.strip_prefix("ID_LIKE=")));
    let command = ids.flat_map(|ids| ids.split([' ', '"', '\''])).find_map(|id| match id {
        "debian" | "ubuntu" => Some("apt-get install mesa-vulkan-drivers libvulkan1"),
        "fedora" | "rhel" => Some("dnf install mesa-vulkan-drivers vulkan-loader"),
        "arch" => Some("pacman -S vulkan-driver vulkan-icd-loader"),
        _ => None,
    });
    match (system, command) {
        ("windows", _) => "Install the newest graphics driver from Windows Update, or from Intel, AMD or NVIDIA".into(),
        ("macos", _) => "Update macOS, which holds the Metal driver; a virtual machine may have none".into(),
        (_, Some(command)) => {
            format!("Install or update a Vulkan driver: `sudo {command}`. Mesa's needs no graphics card")
        }
        _ => {
            "Install or update Mesa's Vulkan or OpenGL drivers (often the package mesa-vulkan-drivers), which need no \
              graphics card"
                .into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_fits_the_system() {
        for (system, os_release, word) in [
            ("windows", "", "Windows Update"),
            ("macos", "", "Metal"),
            ("linux", "ID=linuxmint\nID_LIKE=\"ubuntu debian\"", "apt-get"),
            ("linux", "VERSION_ID=9\nID=\"rocky\"\nID_LIKE=\"rhel centos fedora\"", "dnf"),
            ("linux", "ID=arch", "pacman"),
            ("linux", "ID=nixos", "Mesa"),
        ] {
            let advice = advice_for(system, os_release);
            assert!(advice.contains(word) && advice.contains("apt-get") == (word == "apt-get"), "{advice}");
        }
    }
}
