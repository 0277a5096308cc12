//! Lists the explanations of error codes for `diagnostic::explain`, so that adding one takes only its file.

use std::path::Path;
use std::{env, fs, io};

const FOLDER: &str = "src/base/diagnostic/explanations";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={FOLDER}");
    let mut entries = Vec::new();
    for entry in fs::read_dir(FOLDER)? {
        if let Some(code) = entry?.file_name().to_str().and_then(|name| name.strip_suffix(".md")) {
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{FOLDER}/{code}.md\")");
            entries.push(format!("Explanation {{ code: {code:?}, markdown: include_str!({path}) }},\n"));
        }
    }
    entries.sort();
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join("explanations.rs"), format!("&[\n{}]", entries.concat()))
}
