//! A private X server with the editor on it, real input by xdotool, and the screen's real pixels.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::{Rgb, RgbImage};

use crate::support::{Outcome, Sandbox};

/// A process that ends with the test, however the test ends.
struct Guarded(Child);

impl Drop for Guarded {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    editor: Option<Guarded>,
    _server: Guarded,
    display: String,
    window: String,
    pub sandbox: Sandbox,
    /// Further environment variables for the editor.
    pub variables: Vec<(&'static str, &'static str)>,
}

#[track_caller]
pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < Duration::from_secs(90), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(30));
    }
}

impl Desktop {
    pub fn new(screen: &str) -> Self {
        let sandbox = Sandbox::new();
        let mut server = Command::new("Xvfb");
        server
            .args([
                "-displayfd",
                "1",
                "-nolisten",
                "tcp",
                "-noreset",
                "-screen",
                "0",
                &format!("{screen}x24"),
                "-fbdir",
            ])
            .arg(sandbox.path(""));
        let mut server = Guarded(
            server
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("Xvfb is installed: scripts/test does that"),
        );
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim());
        Self { editor: None, _server: server, display, window: String::new(), sandbox, variables: Vec::new() }
    }

    /// Starts the editor at display scale `scale`, and waits for its window.
    pub fn start(&mut self, arguments: &str, scale: f32) {
        let mut command = self.sandbox.command(arguments);
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", scale.to_string());
        command.env("SHADELAB_LOSE_DEVICE_ON", self.sandbox.path("lose the device")).envs(self.variables.clone());
        self.editor = Some(Guarded(command.spawn().unwrap()));
        self.find_window();
    }

    /// Waits for the editor's window, and gives it the keyboard.
    pub fn find_window(&mut self) {
        let search = || self.try_xdotool("search --onlyvisible --name Shadelab").stdout;
        wait_until("the window", || !search().is_empty());
        self.window = search().trim().to_owned();
        self.try_xdotool(&format!("windowfocus --sync {}", self.window)).ok();
        wait_until("the first picture", || self.screen().get_pixel(2, 2).0 != [0; 3]);
    }

    /// Ends the editor as `kill -9` does.
    pub fn kill(&mut self) {
        self.editor = None;
    }

    /// Presses Ctrl+Q, and asserts that the editor ends well.
    pub fn quit(&mut self) {
        self.try_xdotool("key ctrl+q").ok();
        assert_eq!(self.exit_code(), Some(0));
    }

    /// Waits for the editor to end.
    pub fn exit_code(&mut self) -> Option<i32> {
        let editor = &mut self.editor.as_mut().unwrap().0;
        wait_until("the editor to end", || editor.try_wait().unwrap().is_some());
        editor.wait().unwrap().code()
    }

    /// Does what Ctrl+C in its terminal does.
    pub fn interrupt(&self) {
        Outcome::of(Command::new("sh").arg("-c").arg(format!("kill -INT {}", self.editor.as_ref().unwrap().0.id())))
            .ok();
    }

    /// The window's X property called `name`.
    pub fn property(&self, name: &str) -> String {
        Outcome::of(
            Command::new("xprop").args(["-id", &self.window, "-f", name, "32c", name]).env("DISPLAY", &self.display),
        )
        .ok()
        .stdout
    }

    fn try_xdotool(&self, arguments: &str) -> Outcome {
        Outcome::of(Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display))
    }

    /// Runs xdotool, with WINDOW for the editor's, and waits until the editor has dealt with it.
    pub fn act(&self, arguments: &str) {
        self.try_xdotool(&arguments.replace("WINDOW", &self.window)).ok();
        self.settle();
    }

    pub fn click(&self, (x, y): (u32, u32)) {
        self.act(&format!("mousemove {x} {y}"));
        self.act("click 1");
    }

    pub fn drag(&self, from: (u32, u32), to: (u32, u32)) {
        for step in [
            format!("mousemove {} {}", from.0, from.1),
            "mousedown 1".to_owned(),
            format!("mousemove {} {}", to.0, to.1),
            "mouseup 1".to_owned(),
        ] {
            self.act(&step);
        }
    }

    pub fn title(&self) -> String {
        self.try_xdotool(&format!("getwindowname {}", self.window)).ok().stdout.trim().to_owned()
    }

    /// How often the thread that draws frames has been woken, if it is asleep now and all other threads are too.
    pub fn wakings(&self) -> Option<String> {
        let pid = self.editor.as_ref().unwrap().0.id();
        let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
        assert!(!status.contains("zombie"), "the editor has ended");
        let is_asleep = |task: std::fs::DirEntry| {
            std::fs::read_to_string(task.path().join("status")).is_ok_and(|it| it.contains("(sleeping)"))
        };
        let all_asleep = std::fs::read_dir(format!("/proc/{pid}/task")).unwrap().flatten().all(is_asleep);
        all_asleep.then(|| status.lines().filter(|line| line.contains("ctxt_switches")).collect())
    }

    /// Waits until the editor draws no more frames.
    pub fn settle(&self) {
        let (mut last, mut repeats) = (None, 0);
        wait_until("the editor to rest", || {
            let now = self.wakings();
            repeats = if now.is_some() && now == last { repeats + 1 } else { 0 };
            last = now;
            repeats == 5
        });
    }

    /// The screen, from the XWD file that Xvfb keeps it in: a header, a colour table, then BGRX rows.
    pub fn screen(&self) -> RgbImage {
        let bytes = std::fs::read(self.sandbox.path("Xvfb_screen0")).unwrap();
        let word = |index: usize| u32::from_be_bytes(bytes[4 * index..][..4].try_into().unwrap());
        let (start, row) = (word(0) + 12 * word(19), word(12));
        RgbImage::from_fn(word(4), word(5), |x, y| {
            let pixel = &bytes[(start + y * row + 4 * x) as usize..];
            Rgb([pixel[2], pixel[1], pixel[0]])
        })
    }
}
