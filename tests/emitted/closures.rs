use std::rc::Rc;
use ori_runtime::rc::prelude::*;

/// A closure borrows if it ends with the call, has its own type if its shape is known, and is boxed otherwise.
fn apply(f: impl Fn(i64) -> i64) -> i64 {
    f(1)
}

fn lookup(table: ori::List<i64>) -> impl Fn(i64) -> i64 + Clone + 'static {
    move |index| table[index]
}

fn power(n: i64) -> Box<dyn Fn(i64) -> i64> {
    if n == 0 {
        Box::new(|_| 1)
    } else {
        let lower = power(n.strict_sub(1));
        Box::new(move |x| x.strict_mul(lower(x)))
    }
}

fn program() {
    let table: ori::List<i64> = ori::List::from([4, 5]);
    let lent = apply(|index| table[index]);
    let stored: ori::List<Rc<dyn Fn() -> i64>> = ori::List::from([
        Rc::new({
            let table = table.clone();
            move || table.length()
        }) as Rc<dyn Fn() -> i64>,
        Rc::new(move || lent) as Rc<dyn Fn() -> i64>,
    ]);
    ori::println!("{} {} {}", lookup(table)(0), stored[0](), power(3)(2));
}

fn main() -> std::process::ExitCode {
    ori::Program::new(&ORI_SOURCES).run(program)
}

/// Where the Rust above came from, so that a panic can name its place in Ori.
#[rustfmt::skip]
pub static ORI_SOURCES: ori::SourceMap = ori::SourceMap {
    rust_file: file!(),
    files: &["emitted/closures.ori"],
    sites: &[
        [10, 23, 0, 4, 51], [17, 29, 0, 7, 26], [18, 29, 0, 8, 10], [24, 35, 0, 13, 34],
        [28, 27, 0, 14, 25], [32, 55, 0, 15, 38],
    ],
};
