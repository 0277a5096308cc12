//! Checks the words and the underlines of the macros' errors. `TRYBUILD=overwrite` writes the `.stderr` files.

#[test]
fn errors_underline_the_offending_tokens() {
    trybuild::TestCases::new().compile_fail("tests/errors/*.rs");
}
