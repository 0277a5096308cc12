use std::rc::Rc;
use ori_runtime::rc::prelude::*;

/// A bound is a Rust bound, a mutating method takes `&mut self`, and a trait as a type is a counted object.
pub trait Counter: Clone + 'static {
    fn count(&self) -> i64;

    fn bump(&mut self);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tally {
    pub marks: i64,
}

impl Counter for Tally {
    fn count(&self) -> i64 {
        self.marks
    }

    fn bump(&mut self) {
        self.marks = self.marks.strict_add(1);
    }
}

fn doubled<C: Counter>(counter: &C) -> i64 {
    counter.count().strict_mul(2)
}

fn program() {
    let mut counter = AnyCounter::new(Tally { marks: 0 });
    counter.bump();
    ori::println!("{}", doubled(&counter));
}

fn main() -> std::process::ExitCode {
    ori::Program::new(&ORI_SOURCES).run(program)
}

/// A value of any type that has `Counter`.
#[derive(Clone)]
pub struct AnyCounter(Rc<dyn DynCounter>);

impl AnyCounter {
    pub fn new(value: impl Counter) -> Self {
        Self(Rc::new(value))
    }

    fn unique(object: &mut Self) -> &mut (dyn DynCounter + 'static) {
        if Rc::get_mut(&mut object.0).is_none() {
            object.0 = DynCounter::dyn_duplicate(&*object.0);
        }
        Rc::get_mut(&mut object.0).expect("the copy has one owner")
    }
}

impl Counter for AnyCounter {
    fn count(&self) -> i64 {
        DynCounter::dyn_count(&*self.0)
    }

    fn bump(&mut self) {
        DynCounter::dyn_bump(Self::unique(self))
    }
}

trait DynCounter {
    fn dyn_count(&self) -> i64;

    fn dyn_bump(&mut self);

    fn dyn_duplicate(&self) -> Rc<dyn DynCounter>;
}

impl<Held: Counter> DynCounter for Held {
    fn dyn_count(&self) -> i64 {
        <Held as Counter>::count(self)
    }

    fn dyn_bump(&mut self) {
        <Held as Counter>::bump(self)
    }

    fn dyn_duplicate(&self) -> Rc<dyn DynCounter> {
        Rc::new(self.clone())
    }
}

/// Where the Rust above came from, so that a panic can name its place in Ori.
#[rustfmt::skip]
pub static ORI_SOURCES: ori::SourceMap = ori::SourceMap {
    rust_file: file!(),
    files: &["emitted/traits.ori"],
    sites: &[
        [22, 33, 0, 12, 30], [27, 21, 0, 15, 44],
    ],
};
