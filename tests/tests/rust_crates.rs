//! The examples that mix Ori and Rust, built as their users would, in editions 2021 and 2024.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use ori2rs::driver::{Options, Product, translate};
use ori2rs::emit::Format;
use ori2rs::project::DiskLoader;
use ori2rs_tests::{Folder, Outcome, cargo, copy_folder, ori2rs, repository, shared_folder, shared_target};

const EDITIONS: [&str; 2] = ["2021", "2024"];

const CHECKOUT: &str =
    "tea        $9.00\nhoney      $7.99\ndue       $15.25\n2 pay 763 cents each\n3 pay 509 cents each\n";
const SURVEY: &str = "pond: 0.79 ha\nfield: 14.50 ha\n";
const VERSIONS: [&str; 5] = ["^1.2", "1.1.0", "1.10.3", "1.9.0", "2.0.0"];

#[test]
fn a_program_uses_a_crate_from_its_manifest() {
    let program = repository().join("examples/with-crate/newest.ori");
    Outcome::of(ori2rs!("run", &program, "--").args(VERSIONS)).prints("1.10.3\n");
    Outcome::of(&mut ori2rs!("run", &program, "--", "^1", "one")).exits(1).says("unexpected character");
}

/// Traits whose methods would capture calls of the emitted code, and a newtype that would capture its bindings.
const RIVALS: &str = r#"
use "./text" { Joined };
pub type found = int;
pub trait Stack { @push (self, item: int) -> Self }
impl [int]: Stack { @push (self, item: int) -> [int] = [item, ...self]; }
extend str { @from (self, start: int) -> str = self.trim().substring(start:, end: 2); }
pub @grown (items: [int], last: Option<int>) -> [int] = { let all = items; all = all + [last ?? items[0]]; all }
pub @stacked<S: Stack> (stack: S) -> S = stack.push(item: 1);
"#;

const RIVALS_TEXT: &str = "pub trait Joined { @push (self) -> Self = self; }\nimpl str: Joined { }";

const RIVALS_HOST: &str = r#"
pub mod library;
pub mod embedded { include!("embedded.rs"); }
use ori_runtime::rc::{List, Str};

#[derive(Clone)]
struct Height(i64);

impl library::Stack for Height {
    fn push(self, item: i64) -> Self { Self(self.0 + item) }
}

fn main() {
    use library::text::Joined as _;
    let (items, found) = (List::from([7]), embedded::found(library::found(2).0));
    let (first, second) = (library::grown(items.clone(), None), embedded::grown(items.clone(), Some(found.0)));
    let text = library::StrExt::from(&Str::from(" ab ").push(), 1);
    println!("{first:?} {second:?} {:?} {} {text}", embedded::Stack::push(items, 3), library::stacked(Height(1)).0);
}
"#;

#[test]
fn rust_callers_find_the_names_that_the_emitted_code_must_not_see() {
    let runtime = repository().join("runtime");
    let manifest =
        format!("[package]\nname = \"rivals\"\nedition = \"2024\"\n[dependencies]\nori-runtime.path = {runtime:?}\n");
    let files =
        [("Cargo.toml", &*manifest), ("src/main.rs", RIVALS_HOST), ("rivals.ori", RIVALS), ("text.ori", RIVALS_TEXT)];
    let folder = Folder::with(&files);
    for (name, product) in [("src/library.rs", Product::Project), ("src/embedded.rs", Product::Embedded(Format::Text))]
    {
        let outcome = translate(&DiskLoader::default(), &folder.join("rivals.ori"), &Options::new(product));
        folder.write(name, outcome.output.expect("the program checks").code.to_string());
    }
    let outcome = Outcome::of(&mut cargo(&folder.join(""), &shared_target!(), &["run", "--offline"]));
    outcome.prints("[7, 7] [7, 2] [3, 7] 2 b\n").never_says("warning");
}

/// The examples share one workspace, so that the translator compiles once for all of them.
#[test]
fn the_examples_build_run_and_rebuild_only_when_they_must() {
    let (root, target) = (shared_folder!("examples"), shared_target!());
    make_workspace(&root);
    let cargo = |arguments: &[&str]| Outcome::of(&mut cargo(&root, &target, arguments));
    let example = |name: &str| Command::new(target.join("debug").join(name));

    cargo(&["build"]).exits(0).never_says("warning");
    for edition in EDITIONS {
        Outcome::of(&mut example(&format!("checkout-{edition}"))).prints(CHECKOUT);
        Outcome::of(&mut example(&format!("survey-{edition}"))).prints(SURVEY);
        Outcome::of(example(&format!("newest-{edition}")).args(VERSIONS)).prints("1.10.3\n");
    }
    cargo(&["build"]).exits(0).never_says("Compiling");
    cargo(&["clippy", "--", "-Dwarnings", "-Funsafe_code"]).exits(0);

    replace_in(&root.join("checkout-2024/src/money.ori"), "`$", "`€");
    replace_in(&root.join("survey-2024/src/units.ori"), " ha`", " hectares`");
    cargo(&["build"]).exits(0).never_says("-2021");
    Outcome::of(&mut example("checkout-2024")).prints(&CHECKOUT.replace('$', "€"));
    Outcome::of(&mut example("survey-2024")).prints(&SURVEY.replace(" ha", " hectares"));

    replace_in(&root.join("checkout-2024/src/money.ori"), "cents / 100", "cent / 100");
    replace_in(&root.join("survey-2024/src/units.ori"), "10000.0", "true");
    for _ in 0..2 {
        cargo(&["build", "--keep-going"]).exits(101).says("money.ori:1:").says("units.ori:1:").says("^^^^");
    }
}

fn make_workspace(root: &Path) {
    let _ = fs::remove_dir_all(root);
    let examples = repository().join("examples");
    for edition in EDITIONS {
        let member = |name: &str| root.join(format!("{name}-{edition}"));
        copy_folder(&examples.join("macro-crate"), &member("checkout"));
        copy_folder(&examples.join("build-script"), &member("survey"));
        Outcome::of(&mut ori2rs!("emit", examples.join("with-crate/newest.ori"), "-o", member("newest"))).exits(0);
        for name in ["checkout", "survey", "newest"] {
            let manifest = member(name).join("Cargo.toml");
            let text = fs::read_to_string(&manifest).unwrap();
            let text = text[..text.find("[profile").or(text.find("[workspace]")).unwrap()]
                .replace(&format!("name = \"{name}\""), &format!("name = \"{name}-{edition}\""))
                .replace("edition = \"2024\"", &format!("edition = \"{edition}\""))
                .replace("path = \"ori-runtime\"", "path = \"../../runtime\"")
                .replace("../..", &repository().display().to_string().replace('\\', "/"));
            fs::write(manifest, text).unwrap();
        }
    }
    fs::write(root.join("Cargo.toml"), "[workspace]\nmembers = [\"*-202?\"]\nresolver = \"3\"\n").unwrap();
    fs::copy(repository().join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
}

fn replace_in(file: &Path, old: &str, new: &str) {
    let text = fs::read_to_string(file).unwrap();
    assert!(text.contains(old), "{} lacks {old}", file.display());
    fs::write(file, text.replace(old, new)).unwrap();
}

/// The versions that programs are built with must be the ones that the runtime's tests ran with.
#[test]
fn the_runtime_is_pinned_to_the_workspace_versions() {
    let tree =
        ["tree", "--package=ori-runtime", "--features=tasks,dynamic,mimalloc", "--edges=no-dev", "--prefix=none"];
    let tree = Outcome::of(&mut cargo(repository(), &shared_target!(), &tree)).exits(0).stdout;
    let pinned = packages(&repository().join("transpiler/src/project/native/runtime.lock"));
    for line in tree.lines().skip(1) {
        let package: Vec<_> = line.split(' ').take(2).collect();
        let wanted = format!("name = \"{}\"\nversion = \"{}\"", package[0], package[1].trim_start_matches('v'));
        assert!(pinned.contains(&wanted), "copy this package from Cargo.lock into runtime.lock:\n{wanted}");
    }
}

/// The name and the version lines of each package in a lock file.
fn packages(lock: &Path) -> BTreeSet<String> {
    let text = fs::read_to_string(lock).unwrap();
    text.split("[[package]]\n").map(|package| package.lines().take(2).collect::<Vec<_>>().join("\n")).collect()
}
