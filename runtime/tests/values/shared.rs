//! The pointer of recursive types.

use std::rc::Rc;

use ori::Shared;
use ori_runtime::rc::prelude::*;

#[derive(Clone)]
struct Link {
    _token: Rc<()>,
    _next: [Option<Shared<Link>>; 2],
}

impl ori::Link for Link {}

#[test]
fn a_long_chain_with_branches_is_dropped_whole() {
    let token = Rc::new(());
    let link = |next| Some(Shared::new(Link { _token: token.clone(), _next: next }));
    let chain = |length| (0..length).fold(None, |rest, _| link([rest, None]));
    drop((0..300).fold(chain(3_000_000), |rest, _| link([chain(300), rest])));
    assert_eq!(Rc::strong_count(&token), 1);
}

#[test]
fn a_cell_with_one_owner_is_used_again() {
    let first = Shared::new((1,));
    let address: *const (i32,) = &*first;
    let second = Shared::map(first, |(value,)| (value + 1,));
    assert_eq!((*second, &raw const *second), ((2,), address));

    let third = Shared::map(second.clone(), |(value,)| (value + 1,));
    assert_eq!((*third, *second), ((3,), (2,)));
}

#[test]
fn only_the_last_owner_releases() {
    let mut first = ori::Owners::default();
    let mut second = first.clone();
    assert_eq!([first.release(), second.release(), second.clone().release()], [false, true, false]);
}
