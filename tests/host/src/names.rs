//! Which names Rust sees.

use ori_macros::include_ori;

mod facade {
    ori_runtime::include_built!("facade");
}

mod both {
    ori_runtime::include_built!("both");
}

/// Both files import a type of this name.
struct Money;

include_ori!("../ori/wallet.ori");
include_ori!("../ori/facade.ori");

#[test]
fn pub_use_reaches_rust() {
    assert_eq!(facade::bucks(2), facade::Cash { cents: 2 * facade::UNIT });
    assert_eq!((bucks(1), secret(), unit()), (Cash { cents: 100 }, 7, 100));
    let Money = Money;
}

#[test]
fn files_that_are_built_together_share_types() {
    assert_eq!(both::wallet::doubled(both::facade::bucks(1)), both::Money { cents: 200 });
}

#[test]
fn a_constant_is_a_function_whatever_its_body() {
    assert_eq!((crate::values::small(), crate::values::SMALL, crate::values::listed()), (3, 3, 1));
}
