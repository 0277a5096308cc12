//! No name that a program declares changes what the emitted code means.
//!
//! The names come from the sources of the runtime, the library and the emitter, so those that they gain are tried too.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use ori2rs::diagnostic::Sources;
use ori2rs::project::source_files;
use ori2rs::syntax::parse;
use ori2rs_tests::repository;

use crate::calls::{caller, functions_that_call};
use crate::{compile, plain_files};

/// What Rust's prelude declares, less what the sources mention anyway.
const PRELUDE: &str = "as_mut as_ref async_call call call_mut call_once clamp clone clone_from clone_into cmp default drop eq \
    extend from from_iter ge gt into into_future into_iter le len lt max min ne next next_back partial_cmp poll to_owned \
    to_string try_from try_into AsMut AsRef Box Extend FnMut FnOnce From FromIterator Future String ToOwned ToString \
    TryFrom TryInto Unpin Vec";

/// What the emitter writes by itself, apart from the templates of built-ins.
const WORKLOAD: &str = include_str!("workload.ori");

#[test]
fn no_method_of_a_program_captures_a_call_of_the_emitted_code() {
    let names = method_names();
    let blanket =
        |name: &str, method: &str| format!("trait Thief_{name} {{ {method} }}\nimpl<T> T: Thief_{name} {{ }}\n");
    let extension = |_: &str, method: &str| format!("extend str {{ {method} }}\n");
    let with_thieves = |program: String, thief: &dyn Fn(&str, &str) -> String| {
        // Where the Ori itself calls a method, the program's own is rightly meant.
        let called = words_after(".", &program);
        let method = |name| format!("@{name} (self) -> Self = panic(msg: \"{name}\");");
        names.difference(&called).map(|name| thief(name, &method(name))).chain([program]).collect::<String>()
    };
    compile(&[
        with_thieves(callers() + WORKLOAD, &blanket),
        with_thieves(WORKLOAD.into(), &blanket),
        with_thieves(WORKLOAD.into(), &extension),
    ]);
}

#[test]
fn no_method_of_rust_captures_a_call_of_a_program() {
    let names = method_names();
    let each = |write: &dyn Fn(&str) -> String| names.iter().map(|name| write(name)).collect::<String>();
    let sum = |receiver: &str| each(&|name| format!("total += {receiver}.{name}(1);\n"));
    let reading = each(&|name| format!("@{name} (self, by: int) -> int = self.items[0] * by;\n"));
    let changing = each(&|name| format!("@{name} (self, by: int) -> int = {{ self.count += by; 1 }}\n"));
    let provided = each(&|name| format!("@{name} (self, by: int) -> int = by;\n"));
    let derives = "#derive(Eq, Comparable, Hashable, Debug, Default, Clone)";
    let check = |calls: String, times: usize| {
        format!("{{ let total = 0;\n{calls}assert_eq(actual: total, expected: {}) }}", names.len() * times)
    };
    let inherent = format!(
        "{derives}\ntype Reader = {{ items: [int], next: Option<Reader> }}\nimpl Reader {{ {reading} }}\n\
         {derives}\ntype Counter = {{ count: int }}\nimpl Counter {{ {changing} }}\n\
         @reaches tests _ () -> void = {{\n\
             let counter = Counter {{ count: 0 }};\n\
             let last = Reader {{ items: [1], next: None }};\n{}\n}}",
        check(sum("last") + &sum("counter").replace("(1)", "(counter.count % 1)"), 2)
    );
    let of_trait = format!(
        "trait All {{ {provided} }}\n{derives}\ntype Plain = {{ count: int }}\nimpl Plain: All {{ }}\n\
         @through<T: All> (value: T) -> void = {}\n\
         @reaches tests _ () -> void = {{ through(Plain {{ count: 0 }}); let object: All = Plain {{ count: 0 }};\n{} }}",
        check(sum("value"), 1),
        check(sum("object"), 1),
    );
    compile(&[inherent, of_trait]);
}

#[test]
fn no_type_of_a_program_hides_one_of_the_emitted_code() {
    let program = callers() + WORKLOAD;
    let text = read("transpiler/src/emit", "rs", str::to_owned) + &read("transpiler/src/library", "ori", str::to_owned);
    let (used, mut declarations) = (words(&program), String::new());
    let is_candidate = |word: &&String| word.starts_with(char::is_uppercase) || text.contains(&format!("{word}::"));
    let binders = "error f field0 found function item items left0 old other out spec text u32 usize value";
    let all = words(&text)
        .iter()
        .filter(is_candidate)
        .cloned()
        .chain(words(PRELUDE))
        .chain(words(binders))
        .collect::<BTreeSet<_>>();
    for name in all.difference(&used).filter(|name| parses(&format!("type {name} = int; let _ = {name}(1);"))) {
        writeln!(declarations, "type {name} = int;").unwrap();
    }
    compile(&[program + &declarations]);
}

/// A function for each built-in, which calls it. The modules are left out, since two of them may share a name.
fn callers() -> String {
    let core = plain_files().into_iter().filter(|file| !file.is_module);
    core.map(|file| functions_that_call(&file, |owner, callee| Some(caller(&file, owner, callee)))).collect()
}

/// The functions of the runtime and of Rust's prelude, and those that templates and the emitter call.
fn method_names() -> BTreeSet<String> {
    let (runtime, emitter) =
        (read("runtime/src", "rs", str::to_owned), read("transpiler/src/emit", "rs", str::to_owned));
    let templates =
        read("transpiler/src/library", "ori", |text| text.lines().filter(|line| line.contains("#rust(")).collect());
    let names = [
        words_after("fn ", &runtime),
        words_after(".", &templates),
        words_after("::", &templates),
        words_after(", \"", &emitter),
        words(PRELUDE),
    ];
    let is_name = |name: &String| {
        !name.starts_with(char::is_uppercase) && parses(&format!("impl A {{ @{name} (self) = self.{name}(); }}"))
    };
    names.into_iter().flatten().collect::<BTreeSet<_>>().into_iter().filter(is_name).collect()
}

/// What `select` keeps of the files in a folder. The other languages have no part in Ori's output.
fn read(folder: &str, extension: &str, select: impl Fn(&str) -> String) -> String {
    let files = source_files(&repository().join(folder), &[extension]).unwrap();
    let is_for_ori = |file: &&std::path::PathBuf| !file.iter().any(|step| step == Path::new("dynamic"));
    files.iter().filter(is_for_ori).map(|file| select(&fs::read_to_string(file).unwrap())).collect()
}

fn words(text: &str) -> BTreeSet<String> {
    text.split(is_gap).filter(|word| word.starts_with(|c: char| !c.is_numeric())).map(str::to_owned).collect()
}

fn words_after(mark: &str, text: &str) -> BTreeSet<String> {
    text.split(mark).skip(1).filter_map(|rest| rest.split(is_gap).next()).flat_map(words).collect()
}

fn is_gap(c: char) -> bool {
    !c.is_ascii_alphanumeric() && c != '_'
}

fn parses(text: &str) -> bool {
    parse(Sources::default().add("name.ori", text.into()), text).1.is_empty()
}
