//! Times the translator on large generated programs.

use ori2rs_tests::{Folder, ori2rs};

use crate::measure::{Run, measure};

/// Eighteen lines with a struct, a closure, a template, a loop and a match. `N` stands for a number.
const UNIT: &str = "type ItemN = { weight: int, label: str }

@scorerN (item: ItemN, bonus: int) -> (int) -> int = {
    let base = if item.weight > bonus then item.weight - bonus else bonus;
    x -> (x * base + item.label.len()) % 1009
}

@stepN (start: int) -> int = {
    let score = scorerN(item: ItemN { weight: N, label: `item {start}` }, bonus: 3);
    let total = 0;
    for value in [start, 1, 2] do total = total + score(value);
    match total % 3 {
        0 -> total + 1,
        _ -> total,
    }
}

";

/// Prints the speed of `ori2rs check` at two sizes, which shows whether it is linear.
pub fn report(runs: u32) {
    println!("| Lines checked | Seconds | Lines per second |    MB |");
    println!("|--------------:|--------:|-----------------:|------:|");
    for size in [10_000, 100_000] {
        let program = large_program(size);
        let folder = Folder::with(&[("large.ori", &program)]);
        let run =
            |_| measure(&mut ori2rs!("check", folder.join("large.ori")), "", false).expect("the program is valid");
        let Run { seconds, megabytes } = (0..runs).map(run).fold(Run::WORST, Run::or_faster);
        let lines = program.lines().count();
        println!("| {lines:13} | {seconds:7.3} | {:16.0} | {megabytes:5.0} |", lines as f64 / seconds);
    }
}

fn large_program(lines: usize) -> String {
    let numbers = || (0..lines / 18).map(|number| number.to_string());
    let units: String = numbers().map(|number| UNIT.replace('N', &number)).collect();
    let calls: String = numbers().map(|number| format!("    value = step{number}(start: value);\n")).collect();
    format!("{units}@main () -> void = {{\n    let value = 1;\n{calls}    print(msg: `{{value}}`)\n}}\n")
}
