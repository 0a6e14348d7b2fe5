//! A tiny operating system, and a folder to run the binary in.

use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use beeblift_machine::session::Session;
use beeblift_machine::{Config, Engine, Firmware, Machine};
use tempfile::TempDir;

/// A language that sets BASIC's PAGE and HIMEM, and answers each line by printing it again in brackets.
pub const PARROT: &str = "
    main:   lda #$19
            sta $18
            lda #$7C
            sta $07
    prompt: lda #62
            jsr oswrch
            lda #0
            jsr osword
            lda #91
            jsr oswrch
            ldx #<line
            ldy #>line
            jsr print
            lda #93
            jsr oswrch
            jsr newline
            jmp prompt";

/// The operating system's image, with `program` in it.
pub fn os(program: &str) -> Vec<u8> {
    beeblift_6502::assemble(0xC000, &include_str!("os.s").replace("; PROGRAM", program)).unwrap()
}

pub fn session(image: &[u8], engine: Engine) -> Session {
    Session::new(Machine::new(Config { engine, ..Config::new(Firmware::from_os(image).unwrap()) }))
}

/// An empty home folder, which is also the working folder.
pub struct Home(TempDir);

/// A finished run of the binary.
#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: status.code(), stdout, stderr }
    }
}

impl Ran {
    /// The standard output of a run that succeeded and had nothing else to say.
    #[track_caller]
    pub fn quiet(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (Some(0), ""));
        self.stdout
    }

    /// The last line of standard output.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(self.stdout.lines().last().expect(&self.stderr)).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, status: i32, message: &str) {
        assert!(self.status == Some(status) && self.stdout.is_empty() && self.stderr.contains(message), "{self:#?}");
    }
}

impl Home {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One with `program` and its operating system in the file `os`.
    pub fn with_os(program: &str) -> Self {
        let home = Self::new();
        home.write("os", os(program));
        home
    }

    pub fn path(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_beeblift"));
        command.args(arguments.split_whitespace());
        command
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command.env_remove("BEEBLIFT_ROM_DIR").env_remove("RUST_LOG");
        command.envs(["HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "APPDATA"].map(|name| (name, self.0.path())));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &str, input: &str) -> Ran {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }
}

/// The folder that `BEEBLIFT_ROM_DIR` names, if it is set.
pub fn acorn_roms() -> Option<std::path::PathBuf> {
    let folder =
        std::path::absolute(std::env::var_os("BEEBLIFT_ROM_DIR").filter(|folder| !folder.is_empty())?).unwrap();
    assert!(folder.exists(), "BEEBLIFT_ROM_DIR is {}, which does not exist", folder.display());
    Some(folder)
}

/// A run that types `typed` at BASIC: on Acorn's ROMs if `BEEBLIFT_ROM_DIR` says where they are, else on the open ones.
pub fn with_basic(home: &Home, arguments: &str, typed: &str) -> Command {
    let mut command = home.command(arguments);
    match acorn_roms() {
        Some(folder) => command.args(["--firmware", "acorn", "--rom-dir"]).arg(folder),
        None => command.args(["--firmware", "open"]),
    };
    command.args(["--type", typed]);
    command
}

/// A disc image with an empty catalogue.
pub fn blank_disc() -> Vec<u8> {
    let mut image = vec![0; 80 * 10 * 256];
    image[0x106..0x108].copy_from_slice(&800u16.to_be_bytes());
    image
}
