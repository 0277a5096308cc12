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

fn swapped(pair: &mut Pair) {
    let right = std::mem::take(&mut pair.left);
    pair.left = std::mem::take(&mut pair.right);
    pair.right = right;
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
    let mut pair = twice(ori::List::from([1]));
    swapped(&mut pair);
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
        [11, 23, 0, 4, 43], [16, 11, 0, 6, 32], [16, 19, 0, 6, 32], [33, 20, 0, 13, 15],
        [33, 27, 0, 13, 21], [33, 36, 0, 13, 21], [34, 22, 0, 14, 16],
    ],
};
