//! rustc is told each type that it could not find: that of a bare lambda's parameter, and that of a number.
//!
//! Each kind of value that holds a lambda is tried within each other kind, and in each place where a value can stand.

use std::fmt::Write;

use ori2rs_tests::{Folder, ori2rs};

const DECLARATIONS: &str = "
type User = { age: int }
type Rule<T> = { check: (T) -> int }
type Sample<T> = { missing: Option<T>, check: (T) -> int }
type Step<T> = Skip | Run(check: (T) -> int) | Bare((T) -> int);
type Test<T> = (T) -> int;
type Cell<T> = { held: T }
type Chain<T> = Last(held: T) | Link(rest: Chain<T>);
impl<T> Cell<T> { @put (self, held: T) -> void = { self.held = held; } }
@same<T> (value: T) -> T = value;
@after_closure<T> (make: () -> T, rule: Rule<T>) -> int = rule.check(make());
@after_nothing<T> (nothing: Option<T>, value: T) -> T = nothing ?? value;
";

/// A type, and a value of it.
const VALUES: &[(&str, &str)] = &[
    ("(User) -> int", "u -> u.age + 1"),
    ("Rule<User>", "Rule { check: u -> u.age + 1 }"),
    ("Sample<int>", "Sample { missing: None, check: n -> n + 1 }"),
    ("Step<User>", "Run(check: u -> u.age + 1)"),
    ("Step<int>", "Bare(n -> n + 1)"),
    ("Test<User>", "Test(u -> u.age + 1)"),
];

/// The same, with `@` for the type and the value that are held.
const HOLDERS: &[(&str, &str)] = &[
    ("@", "@"),
    ("[@]", "[@, @]"),
    ("[@]", "for _ in 0..2 yield @"),
    ("(int, @)", "(1, @)"),
    ("{str: @}", "{\"a\": @}"),
    ("Option<@>", "Some(@)"),
    ("Result<@, int>", "Ok(@)"),
    ("Cell<@>", "Cell { held: @ }"),
    ("Chain<@>", "Link(rest: Last(held: @))"),
    ("() -> @", "() -> @"),
];

/// Bodies of a function that takes `old` and gives a value of the type `#`.
const PLACES: &[&str] = &[
    "@",
    "{ let value: # = @; value }",
    "{ let value = old; value = @; value }",
    "if flag then @ else @",
    "match flag { true -> old, false -> @ }",
    "loop { if flag then break old; break @ }",
    "same(value: @)",
    "after_nothing(nothing: None, value: @)",
    "(if flag then Some(old) else None) ?? (@)",
    "{ let all = [old]; all[0] = @; all = all.push(value: @); [...all, @][0] }",
    "{ let cell = Cell { held: old }; cell.put(held: @); cell.held }",
    "[1].fold(initial: old, op: (_, _) -> @)",
];

#[test]
fn lambdas_within_values_get_their_types() {
    let mut source = DECLARATIONS.to_owned();
    let holders = || HOLDERS.iter().enumerate();
    // Every pair of a value, a holder and a place occurs, though not every triple.
    for ((row, (outer_ty, outer)), (column, place)) in
        holders().flat_map(|it| PLACES.iter().enumerate().map(move |place| (it, place)))
    {
        for (number, (ty, value)) in
            VALUES.iter().enumerate().filter(|(number, _)| row == 0 || (row + column + number) % 3 == 0)
        {
            let (ty, value) = (outer_ty.replace('@', ty), outer.replace('@', value));
            let body = place.replace('#', &ty).replace('@', &value);
            writeln!(source, "pub @case_{row}_{column}_{number} (flag: bool, old: {ty}) -> {ty} = {body};").unwrap();
        }
    }
    source += "print(msg: `{after_closure(make: () -> User { age: 1 }, rule: Rule { check: u -> u.age + 1 })}`);";
    Folder::with(&[("held.ori", &source)])
        .run(ori2rs!("run", "-v", "held.ori"))
        .prints("2\n")
        .never_says("bug in ori2rs");
}
