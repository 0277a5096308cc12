use ori_runtime::rc::prelude::*;

/// A last use moves. Any earlier use that keeps the value is a clone, which shares it.
#[derive(Clone)]
pub struct Pair {
    pub left: ori::List<i64>,
    pub right: ori::List<i64>,
}

fn grown(items: ori::List<i64>) -> ori::List<i64> {
    let value = items.length();
    items.pushed(value)
}

fn total(items: &ori::List<i64>) -> i64 {
    items.items().total()
}

fn swapped(pair: Pair) -> Pair {
    Pair {
        left: pair.right,
        right: pair.left,
    }
}

fn twice(items: ori::List<i64>) -> Pair {
    Pair {
        left: grown(items.clone()),
        right: items,
    }
}

fn popped(stack: ori::List<ori::Str>) -> (ori::Str, ori::List<ori::Str>) {
    let top = stack[stack.length().strict_sub(1)].clone();
    let rest = stack.without_ends(0, 1);
    (top + "!", rest)
}

fn program() {
    let pair = swapped(twice(ori::List::from([1])));
    ori::println!(
        "{} {} {}",
        total(&pair.left),
        total(&pair.right),
        popped(ori::List::from([ori::str("a")])),
    );
}

fn main() -> std::process::ExitCode {
    ori::Program::new(&ORI_SOURCES).run(program)
}

/// Where the Rust above came from, so that a panic can name its place in Ori.
#[rustfmt::skip]
pub static ORI_SOURCES: ori::SourceMap = ori::SourceMap {
    rust_file: file!(),
    files: &["emitted/moves.ori"],
    sites: &[
        [11, 23, 0, 4, 43], [16, 11, 0, 6, 32], [16, 19, 0, 6, 32], [34, 20, 0, 13, 15],
        [34, 27, 0, 13, 21], [34, 36, 0, 13, 21], [35, 22, 0, 14, 16],
    ],
};
