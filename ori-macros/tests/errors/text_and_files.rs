ori_macros::ori!(
    r#"
    pub @greet (name: str) -> str = `Hello, {nmae}!`
    "#
);

ori_macros::include_ori!("../ori/mistaken.ori");

ori_macros::include_ori!(42);

fn main() {}
