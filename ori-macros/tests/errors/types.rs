ori_macros::ori! {
    pub @half (n: int) -> int = "half";
    pub @third (n: int) -> int = n / tree;
}

fn main() {
    let limit = 3;
    let _ = ori_macros::ori!(limit: int => if limit then 1 + "one" else 0);
}
