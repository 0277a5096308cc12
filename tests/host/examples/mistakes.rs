//! What must not build.

use ori_macros::{include_ori, ori};

fn takes_number(n: u32) -> u32 {
    n
}

mod built {
    ori_runtime::include_built!("wrong");
}

mod included {
    super::include_ori!("../ori/wrong.ori");
}

ori! {
    extern "rust" from "crate" {
        @wrongly_declared (text: str) -> int as "takes_number"
    }

    pub @sub (a: int, b: int) -> int = a - b;
}

ori! {
    #![arc(never)]
    pub @both () -> int uses Suspend = parallel(tasks: [() -> 1]).len();
}

fn main() {}
