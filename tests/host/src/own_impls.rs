//! A crate that writes Rust's traits for Ori's types itself, and one that asks for them.

use std::error::Error;

use ori_macros::ori;

ori! {
    #derive(Debug, Eq, Printable)
    pub type StockError = { missing: {str: int} }

    pub @sub (a: int, b: int) -> int = a - b;
}

impl Error for StockError {}
impl Eq for StockError {}

ori! {
    #![rust_traits]
    #derive(Debug, Printable)
    pub type PriceError = Negative | Absent;
}

#[test]
fn either_side_may_write_the_impls() {
    let errors: [Box<dyn Error>; 2] = [StockError { missing: Default::default() }.into(), PriceError::Absent.into()];
    assert_eq!(errors[1].to_string(), "Absent");
    assert_eq!(ori!(sub(a: 10, b: 1) + 0), 9);
}
