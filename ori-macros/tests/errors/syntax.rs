ori_macros::ori! {
    pub @sign (n: int) -> int = if n < 0 -1 else 1;
}

ori_macros::ori! {
    pub @unfinished (n: int) -> int = n +
}

ori_macros::ori! {
    #![threads]
}

fn main() {}
