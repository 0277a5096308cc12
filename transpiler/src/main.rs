//! The `ori2rs` command.

fn main() -> std::process::ExitCode {
    ori2rs::cli::main()
}
