macro_rules! nested {
    ([] $($inner:tt)*) => { ori_macros::ori! { pub @deep () -> int = $($inner)*; } };
    ([$_:tt $($rest:tt)*] $($inner:tt)*) => { nested! { [$($rest)*] (((((((((((((((($($inner)*)))))))))))))))) } };
}

nested! { [
    x x x x x x x x x x x x x x x x x x x x x x x x x x x x x x x x
    x x x x x x x x x x x x x x x x x x x x x x x x x x x x x x x x
] 1 }

fn main() {}
