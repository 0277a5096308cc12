//! Runs the tools in `examples/` as their users would. `programs.rs` runs the examples that take no arguments.

use std::process::Command;

use ori2rs_tests::{Folder, Outcome, ori2rs, repository};

#[test]
fn json_format_lays_out_files_and_stdin() {
    let folder = Folder::with(&[("good.json", r#"{"b":[1,{"c":null}],"a":[true,"x"]}"#), ("bad.json", "{\n\"a\" 1}")]);
    let tool = build("json-format", &folder);
    let laid_out = "{\n \"a\": [true, \"x\"],\n \"b\": [\n  1,\n  {\"c\": null}\n ]\n}\n";
    folder.run(tool(&["--sort-keys", "--indent", "1", "good.json"])).exits(0).prints(laid_out);
    Outcome::with_input(&mut tool(&["--compact"]), "[ 1.0, [ ] ]\n").exits(0).prints("[1.0,[]]\n");
    let partly = folder
        .run(tool(&["--compact", "bad.json", "absent.json", "good.json"]))
        .exits(1)
        .says("bad.json:2:5: expected ':', found '1'")
        .says("absent.json: no such file or folder");
    assert_eq!(partly.stdout, "{\"b\":[1,{\"c\":null}],\"a\":[true,\"x\"]}\n");
    folder.run(tool(&["--indent", "wide"])).exits(2).says("usage: json-format");
}

#[test]
fn word_frequency_counts_folders_and_stdin() {
    let files = [("texts/a", "The cat, the hat."), ("texts/more/b", "Cat! CAT!"), ("texts/.c", "hat"), ("skip", "the")];
    let folder = Folder::with(&files);
    let tool = build("word-frequency", &folder);
    let chart = format!("cat 3  75.0% {}\nhat 1  25.0% {}\n4 in all, 2 distinct\n", "#".repeat(30), "#".repeat(10));
    folder.run(tool(&["--ignore", "skip", "texts"])).exits(0).prints(&chart);
    Outcome::with_input(&mut tool(&["--csv", "--phrase", "2", "--top", "1"]), "so é so\né")
        .exits(0)
        .prints("phrase,count\nso é,2\n");
    folder.run(tool(&["absent"])).exits(1).says("word-frequency: absent: no such file or folder");
    folder.run(tool(&["--top", "0"])).exits(2).says("--top takes a number above 0");
}

/// Builds an example in `folder`, and gives the way to call it with some arguments.
fn build(name: &str, folder: &Folder) -> impl Fn(&[&str]) -> Command + use<> {
    let (source, executable) = (repository().join(format!("examples/{name}.ori")), folder.join(name));
    Outcome::of(&mut ori2rs!("build", source, "-o", &executable)).exits(0);
    move |arguments| {
        let mut command = Command::new(&executable);
        command.args(arguments);
        command
    }
}
