//! The `ori2rs` command, as the tests and the benchmark start it.

fn main() -> std::process::ExitCode {
    ori2rs::cli::main()
}
