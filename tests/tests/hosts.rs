//! Ori inside Rust crates: `tests/host`, which holds a case of each kind, and the example of a service.

use std::fs;
use std::path::Path;
use std::process::Command;

use ori2rs::driver::{Options, Product, translate};
use ori2rs::emit::Format;
use ori2rs::loader::MemoryLoader;
use ori2rs::{Build, Translator};
use ori2rs_tests::{Folder, Outcome, cargo, copy_folder, ori2rs, repository, shared_folder, shared_target};

const MANIFEST: &str = r#"
[package]
name = "host"
edition = "2024"

[features]
extra = []

[dependencies]
ori-macros = { path = "../../ori-macros" }
ori-runtime = { path = "../../runtime", features = ["serde"] }
serde_json = "1"

[build-dependencies]
ori2rs = { path = "../../transpiler", default-features = false }
"#;

const REPLIES: &str = r#"{"byProduct":{"tea":900,"honey":799},"shipping":499,"total":2198}
{"byProduct":{"tea":9000},"shipping":0,"total":8100}
{"error":"only 3 of honey are left"}
{"error":"we do not sell milk"}
{"error":"the order is empty"}
{"error":"invalid type: integer `7`, expected a sequence at line 1 column 11"}
"#;

fn make_workspace(root: &Path) {
    let service = repository().join("examples/service");
    let manifest = fs::read_to_string(service.join("Cargo.toml")).unwrap().replace("[workspace]", "");
    for (name, source, manifest) in
        [("host", repository().join("tests/host"), MANIFEST), ("orders", service, &manifest)]
    {
        copy_folder(&source, &root.join(name));
        let manifest = manifest.replace("../..", &repository().display().to_string().replace('\\', "/"));
        fs::write(root.join(name).join("Cargo.toml"), manifest).unwrap();
    }
    fs::write(root.join("Cargo.toml"), "[workspace]\nmembers = [\"host\", \"orders\"]\nresolver = \"3\"\n").unwrap();
    fs::copy(repository().join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
}

/// One test, since each step builds on what the last has compiled.
#[test]
fn crates_that_embed_ori_build_and_report_as_they_should() {
    let (root, target) = (shared_folder!("hosts"), shared_target!());
    make_workspace(&root);
    let cargo = |arguments: &[&str]| Outcome::of(&mut cargo(&root, &target, arguments));
    let host = |argument: &str| Outcome::of(Command::new(target.join("debug/host")).arg(argument));

    cargo(&["build"]).exits(0).says("`forgotten`").says("--> host/src/main.rs:15:13").says("[W7020]");
    let orders = fs::read_to_string(root.join("orders/orders.jsonl")).unwrap();
    Outcome::with_input(&mut Command::new(target.join("debug/orders")), &orders).prints(REPLIES);
    host("").prints("plain true false\ndivision by zero\n").never_says("in Ori");
    host("tokens").exits(101).says("in Ori at host/src/main.rs:16\n");
    host("sum").exits(101).says("overflow").says("in Ori at ori/faults.ori:3\n");
    host("item").exits(101).says("out of bounds").says("faults.ori:9\n");
    host("refuse").exits(101).says("-1 is negative").says("in Ori at ori/faults.ori:13\n");
    cargo(&["build"]).exits(0).never_says("Compiling");

    let tests = cargo(&["test", "--lib"]).exits(0).says("labels in this call cannot be checked");
    assert!(tests.stdout.contains("::test_halve ... ok") && tests.stdout.contains("14 passed"), "{}", tests.stdout);

    let mistakes = cargo(&["build", "--examples", "--keep-going"]).exits(101);
    let mistakes = mistakes.says("[E7020]");
    let mistakes = mistakes.says("--> host/examples/mistakes.rs:19:").says("`extern_in_wrong_ori_at_line_3`");
    let mistakes = mistakes.says("// ori/wrong.ori:3:").never_says("wrong.ori:2:");
    let mistakes = mistakes
        .says("unused `Result`")
        .says("must be used\n --> host/examples/discards.rs:7:")
        .says("futures do nothing");
    mistakes.says("discards.rs:13:").never_says("discards.rs:8:").never_says("discards.rs:9:");

    fs::create_dir(root.join("host/ori/extras")).unwrap();
    fs::write(root.join("host/ori/extras/note.txt"), "").unwrap();
    cargo(&["build"]).exits(0);
    host("").prints("plain true true\ndivision by zero\n");
    cargo(&["build", "--features=extra", "--config=profile.dev.package.host.debug-assertions=false"]).exits(0);
    host("").prints("extra false true\ndivision by zero\n");

    // Cargo tells a build script its target, which need not be installed for this.
    let out = Folder::with(&[]);
    fs::write(root.join("host/ori/used.ori"), "#target(os: \"haiku\")\npub @machine () -> str = $target_arch;")
        .unwrap();
    let scripts = fs::read_dir(target.join("debug/build")).unwrap().flatten().map(|entry| entry.path());
    let scripts = scripts.filter(|folder| folder.file_name().unwrap().to_string_lossy().starts_with("host-"));
    let scripts = scripts.map(|folder| folder.join("build-script-build")).filter(|script| script.exists());
    let mut script = Command::new(scripts.max_by_key(|script| script.metadata().unwrap().modified().unwrap()).unwrap());
    script.envs([("CARGO_CFG_TARGET_OS", "haiku"), ("CARGO_CFG_TARGET_ARCH", "m68k")]).env("OUT_DIR", out.join(""));
    Outcome::of(script.current_dir(root.join("host"))).exits(0);
    assert!(fs::read_to_string(out.join("used.rs")).unwrap().contains("\"m68k\""));
}

#[test]
fn a_build_refuses_attributes_that_are_malformed_or_apply_to_nothing() {
    let folder = Folder::with(&[("point.ori", "pub type Point = { x: int }")]);
    let mut build = Build::new();
    build.file(folder.join("point.ori")).out_dir(folder.join("out"));
    let error = build.type_attribute("Point", "derive(Hash)").field_attribute("Point.y", "#[doc(hidden)]").compile();
    let error = error.unwrap_err().to_string();
    assert!(
        error.contains("`derive(Hash)` is no Rust attribute") && error.contains("declares no `Point.y`"),
        "{error}"
    );
}

#[test]
fn a_field_that_serde_cannot_write_is_refused() {
    let source =
        "type Inner = { n: int }\n#derive(Serialize)\npub type Outer = { step: () -> int, all: [Inner], n: int }";
    let error = Translator::new().translate(source).unwrap_err();
    let places: Vec<_> = error.messages().iter().map(|it| (it.code(), it.line_and_column().unwrap())).collect();
    assert_eq!(places, [("E2032", (3, 20)), ("E2032", (3, 37))]);
}

#[test]
fn serde_is_needed_only_where_rust_sees_the_types() {
    let loader =
        MemoryLoader::default().with("a.ori", "#derive(Serialize)\ntype A = { n: int }\n@main () -> void = ();");
    let features = |product| translate(&loader, Path::new("a.ori"), &Options::new(product)).output.unwrap().features;
    assert_eq!([features(Product::Executable), features(Product::Embedded(Format::Text))], [vec![], vec!["serde"]]);
}

#[test]
fn the_command_names_the_extern_declaration_that_is_wrong() {
    let source = "extern \"rust\" from \"std::fs\" {\n    @exists (path: str) -> Result<bool, str>\n    \
                  @remove_file (path: str) -> void\n}\n@main () -> void = ();";
    let outcome = Folder::with(&[("app.ori", source)]).run(ori2rs!("build", "app.ori")).exits(1);
    outcome.says("the `extern` declaration at app.ori:3:").says("unused `Result`").never_says("main.rs");
}

#[test]
#[cfg(unix)]
fn a_changed_static_library_is_linked_again() {
    let source =
        "extern \"c\" from \"answer\" { @answer () -> int }\n@main () -> void uses FFI = print(msg: `{answer()}`);";
    let folder = Folder::with(&[("app.ori", source)]);
    for value in ["1", "2"] {
        folder.write("answer.c", format!("long long answer(void) {{ return {value}; }}"));
        let (mut compile, mut run) = (Command::new("sh"), ori2rs!("run", "app.ori"));
        compile.args(["-c", "cc -fPIC -c answer.c && ar rcs libanswer.a answer.o"]);
        folder.run(compile).exits(0);
        run.env("LIBRARY_PATH", folder.join(""));
        folder.run(run).prints(&format!("{value}\n"));
    }
}
