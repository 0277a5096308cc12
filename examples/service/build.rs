//! Translates the rules as one program, so that they share their types.

fn main() -> Result<(), ori2rs::Error> {
    ori2rs::Build::new()
        .file("rules")
        .together("rules")
        .arc(true)
        .rust_traits(true)
        .type_attribute(".", r#"#[serde(rename_all = "camelCase")]"#)
        .field_attribute("Order.lines", "#[serde(default)]")
        .compile()
}
