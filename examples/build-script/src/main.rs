//! Measures plots of land, each on a thread of its own.

#![forbid(unsafe_code)]

use std::thread;

mod geometry {
    ori_runtime::include_built!("geometry");
}

use geometry::{Point, Shape};

fn main() {
    let corners = [(0.0, 0.0), (400.0, 0.0), (400.0, 300.0), (100.0, 500.0)];
    let plots = [
        ("pond", Shape::Circle { radius: 50.0 }),
        ("field", Shape::Polygon { corners: corners.into_iter().map(|(x, y)| Point { x, y }).collect() }),
    ];
    let surveys = plots.map(|(name, shape)| thread::spawn(move || geometry::describe(name.into(), shape)));
    for survey in surveys {
        println!("{}", survey.join().expect("no survey panics"));
    }
}
