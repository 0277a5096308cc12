//! Translates the crate's Ori into `OUT_DIR`.

fn main() -> Result<(), ori2rs::Error> {
    // `arc` lets the plots go to other threads.
    ori2rs::Build::new().file("src/geometry.ori").arc(true).compile()
}
