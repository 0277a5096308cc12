use ori_runtime::rc::prelude::*;

fn adder(amount: i64) -> impl Fn(i64) -> i64 + Clone + 'static {
    move |x| x.strict_add(amount)
}

fn program() {
    ori::println!("{}", adder(2)(40));
}

fn main() -> std::process::ExitCode {
    ori::Program::new(&ORI_SOURCES).run(program)
}

/// Where the Rust above came from, so that a panic can name its place in Ori.
#[rustfmt::skip]
pub static ORI_SOURCES: ori::SourceMap = ori::SourceMap {
    rust_file: file!(),
    files: &["emitted/adder.ori"],
    sites: &[
        [4, 16, 0, 1, 45],
    ],
};
