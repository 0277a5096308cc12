//! Sendable is `Send + Sync` on the real types, so rustc refuses what the checker would have refused.

use std::path::Path;

use ori2rs::diagnostic::Sources;
use ori2rs::project::native::{Builder, Cache, Goal, Input, Profile, Rust, Settings, build_batches, translate};
use ori2rs_tests::shared_folder;

const PROGRAM: &str = "
pub type Log = { file: FileDescriptor }
pub type Reader = { read: () -> bool }
pub type Job = { names: [str], run: () -> int }

pub @reader (log: Log) -> Reader = Reader { read: () -> log.file.read().is_ok() };
pub @start (job: Job) -> void uses Suspend = spawn(tasks: [() -> job.run()]);
";

#[test]
fn rustc_sends_the_sendable_types_and_no_others() {
    let path = Path::new("types.ori");
    let rust = translate(&Input::new(path, PROGRAM), Goal::Batch, &Settings::default()).rust.unwrap();
    let sending = |ty: &str| {
        let text = format!("{}pub fn send(value: {ty}) {{ std::thread::spawn(move || drop(value)); }}\n", rust.text);
        Rust { text, ..rust.clone() }
    };
    let attempts = ["Job", "Log", "Reader"].map(sending);
    let builder = Builder { cache: Cache::at(&shared_folder!("cache")).unwrap(), progress: &|_| () };
    let built = build_batches(&builder, &attempts.each_ref().map(|rust| (path, rust)), Profile::Debug).unwrap();
    let errors: Vec<_> =
        built.iter().map(|it| it.as_ref().err().map(|fault| fault.0.render(&Sources::default(), false))).collect();

    assert_eq!(errors[0], None);
    for error in &errors[1..] {
        let error = error.as_deref().expect("rustc refuses it");
        assert!(error.contains("E0277") && error.contains("between threads safely"), "{error}");
    }
}
