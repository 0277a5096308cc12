//! Catching panics, and the assertions.

use std::panic::{catch_unwind, resume_unwind};

use ori::Panic;
use ori_runtime::rc::prelude::*;

use crate::panic_of;

#[test]
fn a_panic_has_its_callers_position() {
    let (panic, line) = (Panic::capture(|| ori::str("").at(0)).unwrap_err(), line!());
    assert_eq!((&*panic.position.file, panic.position.line), (file!(), line));
}

#[test]
fn a_panic_can_be_resumed_on_another_thread() {
    let panic = std::thread::spawn(|| Panic::capture(|| ori::panic("far away")).unwrap_err()).join().unwrap();
    assert_eq!(Panic::capture(|| panic.clone().resume()), Err::<(), _>(panic));
}

#[test]
fn catch_lets_an_unwinding_without_a_message_pass() {
    struct Cancelled;
    let payload = catch_unwind(|| ori::catch(|| resume_unwind(Box::new(Cancelled)))).unwrap_err();
    assert!(payload.is::<Cancelled>());
}

#[test]
fn a_resource_is_released_after_a_panic_even_by_code_that_catches() {
    let released = std::cell::RefCell::new(None);
    let release = |resource| *released.borrow_mut() = Some((resource, panic_of(|| ori::panic("inner"))));
    assert_eq!(panic_of(|| ori::with_resource(7, |_| ori::panic("outer"), release)), "outer");
    assert_eq!(released.take(), Some((7, ori::str("inner"))));
}

#[test]
fn assertions_show_the_values_that_can_be_shown() {
    #[derive(PartialEq)]
    struct Opaque(i64);
    let (a, b) = (Some(ori::str("a")), None);
    assert_eq!(panic_of(|| ori::assert_eq!(&a, &b)), "assertion failed: Some(\"a\") != None");
    assert_eq!(panic_of(|| ori::assert_ne!(&a, &a)), "assertion failed: Some(\"a\") == Some(\"a\")");
    assert_eq!(panic_of(|| ori::assert_eq!(&Some(Opaque(1)), &None)), "assertion failed: the values differ");
    assert_eq!(panic_of(|| ori::unwrap!(Err::<(), _>('x'))), "called unwrap on Err: 'x'");
    assert_eq!(panic_of(|| ori::unwrap!(Err::<(), _>(Opaque(1)))), "called unwrap on Err");
}
