//! A full stack, a deadlock, a panic in a destructor and a failed test each end the program with status 1.

use ori2rs_tests::{Folder, ori2rs};

use crate::{Cases, place};

const DEEP: &str = include_str!("deep.ori");
const BLOCKED: &str = include_str!("blocked.ori");

#[test]
fn a_full_stack_is_a_panic_that_names_the_function() {
    let cases = Cases::build(DEEP, &[]);
    let overflows = |case, what: &str, at| {
        let outcome = cases.run(case).exits(1).never_says("overflowed its stack");
        outcome.says(&format!("panic: stack overflow in {what}\n  at {}", place(DEEP, at))).stdout
    };
    assert_eq!(overflows("plain", "`descend`", "descend (n"), "before\n");
    assert_eq!(overflows("dropping", "`descend`", "descend (n"), "dropped\n");
    overflows("task", "`descend`", "descend (n");
    overflows("lambda", "a lambda of `tie`", "(knot, n) ->");
    cases.run("caught").prints("Err(\"stack overflow in `descend`\")\n");
    // This depth takes more than an eighth of the stack.
    cases.run("roomy").prints("[Ok(true)]\n");
    let twice = cases.run("twice").exits(1).says("panic: first\n").says("panic: second\n");
    twice.says("a destructor panicked").never_says(".rs:");
}

#[test]
fn a_program_whose_tasks_are_all_blocked_says_so() {
    let cases = Cases::build(BLOCKED, &[]);
    let deadlocks = |case| cases.run(case).exits(1).says("panic: deadlock: every task is blocked\n");
    let waits = |who: &str, at| format!("  {who} at {}", place(BLOCKED, at));
    assert_eq!(deadlocks("alone").says(&waits("1 task waits to receive", "lonely.receive")).stdout, "before\n");
    deadlocks("crossed")
        .says(&waits("1 task waits to send", "to_left.send"))
        .says(&waits("1 task waits to send", "to_right.send"));
    deadlocks("unclosed").says(&waits("40 tasks wait to receive", "own do"));
    deadlocks("after-timeout");
    cases.run("slow").prints("Some(1)\n");
    cases.run("bounded").prints("true\n");
    cases.run("left-behind").prints("done\n");
}

#[test]
fn a_test_fails_if_it_returns_a_failure_or_exits() {
    let folder = Folder::with(&[("verdicts.ori", include_str!("verdicts.ori"))]);
    let stdout = folder.run(ori2rs!("test", "verdicts.ori")).exits(1).never_says("bug in ori2rs").stdout;
    let failure =
        |name, message, at| format!("FAIL verdicts.ori::{name}\n    panic: {message}\n      at verdicts.ori:{at}\n");
    let expected = [
        failure("gives_err", "the test returned Err: \"no luck\"", "3:2"),
        failure("gives_false", "assertion failed: the test returned false", "4:2"),
        failure("gives_ok_false", "assertion failed: the test returned false", "5:2"),
        failure("exits", "the test called `exit(code: 0)`", "6:29"),
    ];
    assert_eq!(stdout, expected.concat() + "5 passed, 4 failed, 0 skipped\n");
}
