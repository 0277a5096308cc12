use ori_runtime::rc::prelude::*;

#[derive(Clone, Copy)]
pub struct Square {
    pub side: i64,
}

pub fn area(square: Square) -> i64 {
    ori::pow(square.side, 2)
}
