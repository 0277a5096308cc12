//! Puts programs together, so that they share the cost of compiling the preamble.

use super::Program;

/// Opens a line that ends one module of a text. The path of the next follows.
const MODULE: &str = "// module ";

const PREAMBLE: &str = include_str!("preamble.ori");
const GUARD: &str = include_str!("guard.ori");

/// Programs of one kind, and a `@main` that runs the one whose seed it is given.
#[derive(Clone)]
pub struct Bundle {
    pub programs: Vec<Program>,
}

impl Bundle {
    /// Tasks and `Drop` each change how a whole bundle is translated, so programs without them are kept apart.
    pub fn all(mut programs: Vec<Program>, size: usize) -> Vec<Self> {
        programs.sort_by_key(|program| program.kind);
        let kinds = programs.chunk_by(|a, b| a.kind == b.kind);
        kinds.flat_map(|kind| kind.chunks(size)).map(|programs| Self { programs: programs.to_vec() }).collect()
    }

    /// The same bundle with fewer programs.
    pub fn only(&self, is_kept: impl Fn(&Program) -> bool) -> Self {
        Self { programs: self.programs.iter().filter(|it| is_kept(it)).cloned().collect() }
    }

    /// The source of all modules, which [`modules`] takes apart.
    pub fn text(&self) -> String {
        let kind = self.programs[0].kind;
        let texts: String = self.programs.iter().map(|program| &*program.text).collect();
        let guard = if kind.has_drop { GUARD } else { "" };
        format!("{PREAMBLE}{guard}{texts}{}", self.main())
    }

    /// A program that is alone needs no argument.
    fn main(&self) -> String {
        let uses = self.programs[0].kind.uses();
        if let [only] = &self.programs[..] {
            return format!("@main () -> void{uses} = entry{}();\n", only.seed);
        }
        let calls = self.programs.iter().map(|it| format!("    if seed == {0} then entry{0}();\n", it.seed));
        let calls: String = calls.collect();
        format!("@main (args: [str]) -> void{uses} = {{\n    let seed = int(args[0]);\n{calls}}}\n")
    }
}

/// The path and the source of each module. The first is `main.ori`.
pub fn modules(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut parts = text.split(MODULE);
    let main = parts.next().map(|source| ("main.ori", source));
    main.into_iter().chain(parts.map(|part| part.split_once('\n').unwrap_or((part, ""))))
}
