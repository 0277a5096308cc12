//! An installed `ori2rs` carries all that it needs, however it was installed.

use std::fs;
use std::process::Command;

use ori2rs_tests::{Folder, Outcome, cargo, copy_folder, repository, shared_folder};

#[test]
fn an_installed_command_outlives_its_sources() {
    let (checkout, target) = (shared_folder!("checkout"), shared_folder!("install-target"));
    let folder = Folder::with(&[("empty/hello.ori", "print(msg: \"installed\")\n")]);
    let succeed = |command: &mut Command| Outcome::of(command).exits(0);
    let install = |root: &str, source: &[&str]| {
        let mut command = cargo(&folder.join(""), &target, &["install", "--debug", "--root", root]);
        succeed(command.args(source));
    };
    copy_folder(repository(), &checkout);
    let author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
    for arguments in [&["init"][..], &["add", "."], &["commit", "-m", "Snapshot"]] {
        succeed(Command::new("git").current_dir(&checkout).args(author).args(arguments));
    }

    install("from-git", &["--locked", "--git", &format!("file://{}", checkout.display()), "ori2rs"]);

    succeed(&mut cargo(&checkout, &target, &["package", "--workspace"]));
    let version = env!("CARGO_PKG_VERSION");
    for package in ["ori2rs", "ori-runtime"] {
        let archive = target.join(format!("package/{package}-{version}.crate"));
        succeed(Command::new("tar").arg("-xmzf").arg(archive).current_dir(folder.join("")));
    }
    let patch = format!("patch.crates-io.ori-runtime.path='ori-runtime-{version}'");
    install("from-packages", &["--path", &format!("ori2rs-{version}"), "--config", &patch]);

    for sources in [checkout, folder.join(&format!("ori2rs-{version}")), folder.join(&format!("ori-runtime-{version}"))]
    {
        fs::remove_dir_all(sources).unwrap();
    }
    for root in ["from-git", "from-packages"] {
        let mut command = Command::new(folder.join(root).join("bin/ori2rs"));
        command.args(["run", "hello.ori"]).current_dir(folder.join("empty"));
        Outcome::of(command.env("ORI2RS_CACHE_DIR", folder.join("cache"))).prints("installed\n");
    }
}
