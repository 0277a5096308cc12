//! Prints how the crate was configured, and then panics in the way that its argument names.

#![forbid(dead_code, missing_docs)]

use host::{built, included};

mod used {
    ori_runtime::include_built!("used");
}

ori_macros::ori! {
    pub type Unused = Never1 | Never2(field: int);

    pub @quotient (a: int, b: int) -> int = {
        let forgotten = 1;
        a / b
    }

    pub @is_present () -> bool = has_embed("absent.txt");
}

fn main() {
    println!("{} {} {}", host::edition(), ori_macros::ori!($debug), used::has_extra());
    match std::env::args().nth(1).unwrap_or_default().as_str() {
        "tokens" => drop(quotient(1, 0).to_string()),
        "sum" => drop(built::sum(i64::MAX, 1).to_string()),
        "item" => drop(included::item([[0].into()].into(), 5).to_string()),
        "refuse" => drop(built::refuse([-1].into())),
        _ => println!("{}", included::survive(0)),
    }
}
