//! What the end-to-end tests share: the files of cases, a folder to work in, and the command under test.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use ori2rs::project::native::EXTENSIONS;
use ori2rs::project::{source_files, write_if_changed};

/// The command under test, with the arguments given, and a cache that all tests share.
#[macro_export]
macro_rules! ori2rs {
    ($($argument:expr),* $(,)?) => {{
        let mut command = ::std::process::Command::new(env!("CARGO_BIN_EXE_ori2rs-under-test"));
        command.env("ORI2RS_CACHE_DIR", $crate::shared_folder!("cache")).env_remove("CLICOLOR_FORCE");
        $(command.arg($argument);)*
        command
    }};
}

/// A folder within Cargo's target folder, which outlasts the test so that others need not build its contents again.
#[macro_export]
macro_rules! shared_folder {
    ($name:expr) => {
        ::std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join($name)
    };
}

/// The target folder of the crates that tests build. It is trybuild's, so the translator compiles once for both.
#[macro_export]
macro_rules! shared_target {
    () => {
        ::std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("tests").join("trybuild")
    };
}

/// The root of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests lie within the repository")
}

/// The source files within `folder` of this package, or those whose paths contain `$ONLY` if that is set.
///
/// The paths are relative, as Cargo runs tests in the package's folder, and so are the same on every machine.
pub fn cases(folder: &str) -> Vec<PathBuf> {
    let only = env::var("ONLY").unwrap_or_default();
    let mut files = source_files(Path::new(folder), EXTENSIONS).expect("the folder of cases is readable");
    assert!(!files.is_empty(), "there are no cases in {folder}");
    files.retain(|file| file.to_string_lossy().contains(&only));
    files
}

/// The cases in `programs/`, and the examples that are one file.
pub fn programs() -> Vec<PathBuf> {
    let examples = Path::new("../examples");
    let is_example = |case: &PathBuf| case.parent() == Some(examples);
    cases("programs").into_iter().chain(cases("../examples").into_iter().filter(is_example)).collect()
}

/// Each example of the tour as a case in `folder`, named after its section.
pub fn tour(folder: &Path) -> Vec<PathBuf> {
    let page = fs::read_to_string(repository().join("docs/guide/tour.md")).unwrap();
    for section in page.split("\n## ").skip(1) {
        let name = section.lines().next().unwrap().to_lowercase().replace(' ', "-");
        for (tag, extension) in [("```ori\n", "ori"), ("```text\n", "out")] {
            let [_, block] = section.split(tag).collect::<Vec<_>>()[..] else { panic!("{name} needs one {tag}") };
            let text = block.split("```").next().unwrap();
            write_if_changed(&folder.join(&name).with_extension(extension), text.as_bytes()).unwrap();
        }
    }
    cases(folder.to_str().unwrap())
}

/// Whether the case is in Ori, and not in one of the other languages.
pub fn is_ori(case: &Path) -> bool {
    case.extension().is_some_and(|extension| extension == "ori")
}

/// How the outcome departs from the `.out` and the `.err` beside `case`, if it does.
pub fn unexpected(case: &Path, Outcome { status, stdout, stderr }: &Outcome) -> Option<String> {
    let errors = beside(case, "err");
    if *status != Some(errors.is_some().into()) {
        return Some(format!("the exit status is {status:?}:\n{stdout}{stderr}"));
    }
    if let Some(missing) = errors.iter().flat_map(|errors| errors.lines()).find(|line| !stderr.contains(line)) {
        return Some(format!("stderr lacks {missing:?}:\n{stderr}"));
    }
    difference(&beside(case, "out").unwrap_or_default(), stdout)
}

/// The text of the file beside `case` that has the `extension`, if there is one.
pub fn beside(case: &Path, extension: &str) -> Option<String> {
    fs::read_to_string(case.with_extension(extension)).ok()
}

/// A diff, unless the two are equal.
pub fn difference(expected: &str, actual: &str) -> Option<String> {
    let diff =
        || similar::TextDiff::from_lines(expected, actual).unified_diff().header("expected", "actual").to_string();
    (expected != actual).then(diff)
}

/// Fails the test with all of the `faults` at once, each under the path of its case.
#[track_caller]
pub fn assert_no_faults<'a>(faults: impl IntoIterator<Item = (&'a PathBuf, Option<String>)>) {
    let faults: Vec<_> =
        faults.into_iter().filter_map(|(case, fault)| Some(format!("---- {}\n{}\n", case.display(), fault?))).collect();
    assert!(faults.is_empty(), "{}\n{} cases failed", faults.concat(), faults.len());
}

/// A temporary folder, outside the repository.
pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A new folder that holds these files.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().expect("a temporary folder can be made"));
        for (name, contents) in files {
            folder.write(name, contents);
        }
        folder
    }

    /// The path of something within the folder.
    pub fn join(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and makes the folders above it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        write_if_changed(&self.join(name), contents.as_ref()).expect("the file can be written");
    }

    /// Runs a command in the folder.
    pub fn run(&self, mut command: Command) -> Outcome {
        Outcome::of(command.current_dir(self.0.path()))
    }
}

/// How a process ended.
#[derive(Debug)]
pub struct Outcome {
    /// Absent if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Runs a command without input.
    pub fn of(command: &mut Command) -> Self {
        Self::with_input(command, "")
    }

    /// Runs a command that reads `input`.
    pub fn with_input(command: &mut Command, input: &str) -> Self {
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = child.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
        let mut stdin = child.stdin.take().expect("stdin is piped");
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input.as_bytes()));
            child.wait_with_output().expect("the child can be waited for")
        });
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts success, and all of stdout.
    #[track_caller]
    pub fn prints(self, stdout: &str) -> Self {
        let outcome = self.exits(0);
        assert_eq!(outcome.stdout, stdout, "stderr:\n{}", outcome.stderr);
        outcome
    }

    /// Asserts that stderr contains the text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "stderr lacks {text:?}:\n{}", self.stderr);
        self
    }

    /// Asserts that stderr does not contain the text.
    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.stderr.contains(text), "stderr has {text:?}:\n{}", self.stderr);
        self
    }
}

/// Cargo, in `folder`, building into `target` and untouched by the run of Cargo that started the tests.
pub fn cargo(folder: &Path, target: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("cargo");
    command.args(arguments).current_dir(folder).env("CARGO_TARGET_DIR", target).env("CARGO_TERM_COLOR", "never");
    command.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0");
    command
}

/// Makes `to` a copy of the folder `from`, less version control and build output.
pub fn copy_folder(from: &Path, to: &Path) {
    let _ = fs::remove_dir_all(to);
    fs::create_dir_all(to).expect("the folder can be made");
    for entry in fs::read_dir(from).expect("the folder is readable").flatten() {
        let (source, copy) = (entry.path(), to.join(entry.file_name()));
        if source.ends_with("target") || source.ends_with(".git") {
            continue;
        }
        if source.is_dir() {
            copy_folder(&source, &copy);
        } else {
            fs::copy(&source, &copy).expect("the file can be copied");
        }
    }
}
