//! A program with its expected behaviour, and the means to hold a command to it.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use wait_timeout::ChildExt;

/// Far more than any case needs: it only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Case {
    pub name: String,
    pub script: PathBuf,
    /// The exact standard output, where it is known.
    pub output: Option<Vec<u8>>,
    /// With these the run must fail, and standard error must contain each of them.
    pub errors: Vec<String>,
}

impl Case {
    /// Each `NAME.ten` directly inside a subfolder of `root`, with its `NAME.out` and any `NAME.err`.
    pub fn in_folders_of(root: &Path) -> Vec<Case> {
        let folders = entries(root).into_iter().filter(|path| path.is_dir());
        folders
            .flat_map(|folder| entries(&folder))
            .filter(|path| path.extension().is_some_and(|extension| extension == "ten"))
            .map(|script| {
                let name = script.strip_prefix(root).unwrap().to_string_lossy().replace('\\', "/");
                let output = fs::read(script.with_extension("out"))
                    .unwrap_or_else(|error| panic!("{name} needs a .out file: {error}"));
                let error = fs::read_to_string(script.with_extension("err")).ok();
                let errors = error.iter().map(|text| text.trim().to_owned()).collect();
                Case { name, script, output: Some(output), errors }
            })
            .collect()
    }

    fn run(&self, command: &[&str]) -> Result<(), String> {
        // Files, since a full pipe would block the program while we wait for it.
        let folder = scratch_folder();
        let (stdout, stderr) = (folder.join("stdout"), folder.join("stderr"));
        let mut child = Command::new(command[0])
            .args(&command[1..])
            .arg(self.script.file_name().unwrap())
            .current_dir(self.script.parent().unwrap())
            .env("TEN_LIBRARY_PATH", library_path())
            .stdin(File::open(self.script.with_extension("in")).map_or(Stdio::null(), Stdio::from))
            .stdout(File::create(&stdout).unwrap())
            .stderr(File::create(&stderr).unwrap())
            .spawn()
            .unwrap();
        let status = child.wait_timeout(PATIENCE).unwrap();
        if status.is_none() {
            child.kill().unwrap();
        }
        child.wait().unwrap();
        let (stdout, stderr) = (fs::read(stdout).unwrap(), fs::read(stderr).unwrap());
        fs::remove_dir_all(folder).unwrap();

        let status = status.ok_or(format!("no answer in {PATIENCE:?}"))?;
        let stderr = String::from_utf8_lossy(&stderr);
        let fails = !self.errors.is_empty();
        if status.code() != Some(fails.into()) || (fails && stderr.is_empty()) {
            return Err(format!("{status}\n{stderr:.600}"));
        }
        if let Some(missing) = self.errors.iter().find(|text| !stderr.contains(*text)) {
            return Err(format!("standard error lacks {missing:?}\n{stderr:.600}"));
        }
        match &self.output {
            Some(expected) if *expected != stdout => Err(first_difference(expected, &stdout)),
            _ => Ok(()),
        }
    }
}

/// Runs every case, and then fails with all the faults at once.
pub fn check(command: &[&str], cases: &[Case]) {
    assert!(!cases.is_empty(), "found no cases");
    let wanted = std::env::var("TEN_CASES").unwrap_or_default();
    let faults: Vec<String> = cases
        .iter()
        .filter(|case| case.name.contains(&wanted))
        .filter_map(|case| Some(format!("{}: {}", case.name, case.run(command).err()?)))
        .collect();
    assert!(faults.is_empty(), "{} cases failed:\n\n{}", faults.len(), faults.join("\n\n"));
}

fn first_difference(expected: &[u8], actual: &[u8]) -> String {
    let same = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
    let earlier_lines: Vec<_> = expected[..same].split(|&byte| byte == b'\n').collect();
    let start = same - earlier_lines.last().unwrap().len();
    let line = |text: &[u8]| {
        let line = text[start..].split_inclusive(|&byte| byte == b'\n').next();
        line.map_or("the end".to_owned(), |line| {
            format!("{:.300}", line.escape_ascii().to_string())
        })
    };
    let number = earlier_lines.len();
    format!("output line {number}\n  expected {}\n  but got  {}", line(expected), line(actual))
}

pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Where the cases' `lib:` modules are. The empty and the missing entry are to be passed over.
fn library_path() -> OsString {
    let libraries = project().join("tests/conformance/modules/libraries");
    let folders = ["missing", "first", "second"].map(|name| libraries.join(name));
    std::env::join_paths([PathBuf::new()].into_iter().chain(folders)).unwrap()
}

pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// Writes `source` to a file named `example.ten`, in a folder of this `name`.
pub fn write_script(name: &str, source: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(&folder).unwrap();
    let script = folder.join("example.ten");
    fs::write(&script, source).unwrap();
    script
}

/// A folder that no other test is using.
fn scratch_folder() -> PathBuf {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    let name = format!("case-{}-{}", std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(&folder).unwrap();
    folder
}
