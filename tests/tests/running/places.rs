//! Each operator and form that can panic names its own place, wherever it stands. The library's examples do the same
//! for the built-in functions.

use std::process::Command;

use ori2rs_tests::Outcome;

use crate::Cases;

/// In each case the `^` stands before the expression to blame, and the comment is part of the message.
const CASES: &str = include_str!("places.txt");

const PREAMBLE: &str = "\
type Grid = { rows: [[int]] }
impl Grid { @row (self, at: int) -> [int] = self.rows[at]; }
trait Counter { @around (self, f: () -> int) -> int; @next (self) -> int }
@reenter () -> int uses Counter = Counter.around(f: () -> Counter.next());
";

const LOCALS: &str = "let one = args.len(); let zero = one - 1; let big = int.max - zero; let least = int.min + zero; \
    let xs = [one, 2, 3]; let grid = [xs, xs]; let text = `é{one}`; let full = (255 * one) as byte;";

pub(crate) struct Places {
    pub program: String,
    /// The message and the place of each case.
    expected: Vec<(&'static str, String)>,
}

impl Places {
    pub fn new() -> Self {
        let (mut program, mut arms, mut expected) = (PREAMBLE.to_owned(), String::new(), Vec::new());
        let cases = CASES.lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
        for (number, case) in cases.enumerate() {
            let (code, message) = case.rsplit_once(" // ").expect("the case has a message");
            // A case that is a declaration ends with the call that makes it panic.
            let (declaration, body) = code.split_once(" ==> ").unwrap_or(("", code));
            let text = format!(
                "{declaration}\n@case_{number} (args: [str]) -> void uses Suspend = {{ {LOCALS}\n{body};\n}}\n"
            );
            let marked = program.clone() + &text;
            expected.push((message, crate::place(&marked, "^")));
            program += &text.replacen('^', "", 1);
            arms += &format!("    \"{number}\" -> case_{number}(args:),\n");
        }
        program += &format!("@main (args: [str]) -> void uses Suspend = match args[0] {{\n{arms}    _ -> (),\n}}\n");
        Self { program, expected }
    }

    /// Runs each case through a command for the compiled program.
    #[track_caller]
    pub fn assert_named_by(&self, command: impl Fn() -> Command) {
        let fault = |(number, (message, place)): (usize, &(&str, String))| {
            let Outcome { status, stderr, .. } = Outcome::of(command().arg(number.to_string()));
            let is_right = status == Some(1) && stderr.contains(message) && stderr.ends_with(&format!("  at {place}"));
            (!is_right).then(|| format!("case {number}: {status:?}, and not {message:?} at {place}{stderr}"))
        };
        let faults: Vec<_> = self.expected.iter().enumerate().filter_map(fault).collect();
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }
}

#[test]
fn each_panic_names_its_own_place() {
    let places = Places::new();
    for flags in [&[][..], &["--no-ownership"]] {
        let cases = Cases::build(&places.program, flags);
        places.assert_named_by(|| Command::new(&cases.executable));
    }
}
