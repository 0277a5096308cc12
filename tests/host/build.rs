//! Translates the crate's Ori in each of the ways that `Build` has.

use ori2rs::Build;

fn main() -> Result<(), ori2rs::Error> {
    Build::new()
        .file("ori/values.ori")
        .file("ori/facade.ori")
        .file("ori/faults.ori")
        .file("ori/wrong.ori")
        .rc(true)
        .rust_traits(true)
        .type_attribute("Entry", "#[serde(deny_unknown_fields)]")
        .field_attribute("Entry.label", r#"#[serde(rename = "name")]"#)
        .field_attribute("Tree.Leaf", r#"#[serde(rename = "leaf")]"#)
        .compile()?;
    Build::new().file("ori/facade.ori").file("ori/wallet.ori").together("both").compile()?;
    Build::new().file("ori/used.ori").forbid_dead_code(true).compile()
}
