//! Puts programs together, so that they share the cost of compiling the preamble.

use fastrand::Rng;

use super::Program;
use super::decoys::decoys;
use super::names::{Renaming, words};

/// Opens a line that ends one module of a text. The path of the next follows.
const MODULE: &str = "// module ";

const PREAMBLE: &str = include_str!("preamble.ori");
const FOR_DROP: &str = include_str!("guard.ori");
const FOR_TASKS: &str = include_str!("tasks.ori");

/// Programs of one kind, and a `@main` that runs the one whose seed it is given.
#[derive(Clone)]
pub struct Bundle {
    pub programs: Vec<Program>,
    /// Whether the preamble is a module of its own, and half of the programs another.
    has_modules: bool,
    renaming: Renaming,
    decoys: String,
}

impl Bundle {
    /// Tasks and `Drop` each change how a whole bundle is translated, so programs without them are kept apart.
    pub fn all(mut programs: Vec<Program>, size: usize) -> Vec<Self> {
        programs.sort_by_key(|program| program.kind);
        let kinds = programs.chunk_by(|a, b| a.kind == b.kind);
        kinds.flat_map(|kind| kind.chunks(size)).map(Self::new).collect()
    }

    fn new(programs: &[Program]) -> Self {
        let mut rng = Rng::with_seed(!programs[0].seed);
        let (programs, has_modules) = (programs.to_vec(), rng.bool());
        let mut bundle = Self { programs, has_modules, renaming: Renaming::default(), decoys: String::new() };
        let plain = bundle.text();
        bundle.renaming = Renaming::new(&mut rng, &plain);
        bundle.decoys = decoys(&mut rng, &(plain + &bundle.text()));
        bundle
    }

    /// The same bundle with fewer programs.
    pub fn only(&self, is_kept: impl Fn(&Program) -> bool) -> Self {
        Self { programs: self.programs.iter().filter(|it| is_kept(it)).cloned().collect(), ..self.clone() }
    }

    /// The source of all modules, which [`modules`] takes apart.
    pub fn text(&self) -> String {
        let (kind, decoys, main) = (self.programs[0].kind, &self.decoys, self.main());
        let parts = [(PREAMBLE, true), (FOR_DROP, kind.has_drop), (FOR_TASKS, kind.has_tasks)];
        let preamble: String = parts.into_iter().filter_map(|(text, is_needed)| is_needed.then_some(text)).collect();
        let [even, odd]: [String; 2] =
            [0, 1].map(|parity| self.programs.iter().filter(|it| it.seed % 2 == parity).map(|it| &*it.text).collect());
        self.renaming.apply(&if self.has_modules {
            let (common, entries) = (imports("shared", &preamble), imports("parts", &odd));
            let others = format!("{MODULE}parts.ori\n{common}{odd}{MODULE}shared.ori\n{preamble}");
            format!("{common}{entries}{decoys}{even}{main}{others}")
        } else {
            format!("{preamble}{decoys}{even}{odd}{main}")
        })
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

/// A `use` of each public declaration in `source`.
fn imports(module: &str, source: &str) -> String {
    let declared = source.lines().filter_map(|line| line.strip_prefix("pub ")).filter(|it| !it.starts_with("def "));
    let names = declared.filter_map(|line| words(line).find(|word| !["type", "trait", "let"].contains(word)));
    names.map(|name| format!("use \"./{module}\" {{ {name} }};\n")).collect()
}

/// The path and the source of each module. The first is `main.ori`.
pub fn modules(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut parts = text.split(MODULE);
    let main = parts.next().map(|source| ("main.ori", source));
    main.into_iter().chain(parts.map(|part| part.split_once('\n').unwrap_or((part, ""))))
}
