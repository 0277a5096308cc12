use ori_runtime::rc::prelude::*;

fn program() {
    ori::println!("{}", shapes::area(shapes::Square { side: 2 }));
}

fn main() -> std::process::ExitCode {
    ori::Program::new(&ORI_SOURCES).run(program)
}

pub mod shapes {
    #[allow(unused_imports)]
    use ori_runtime::rc::prelude::*;

    #[derive(Clone, Copy)]
    pub struct Square {
        pub side: i64,
    }

    pub fn area(square: Square) -> i64 {
        ori::pow(square.side, 2)
    }
}

/// Where the Rust above came from, so that a panic can name its place in Ori.
#[rustfmt::skip]
pub static ORI_SOURCES: ori::SourceMap = ori::SourceMap {
    rust_file: file!(),
    files: &["emitted/modules/shapes.ori"],
    sites: &[
        [21, 9, 0, 3, 37],
    ],
};
