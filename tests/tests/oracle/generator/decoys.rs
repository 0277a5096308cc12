//! Declares methods under the names of those that emitted code calls, which must not capture such a call.

use fastrand::Rng;

use super::names::unused_methods;

/// Each hides a built-in method from the programs, and has its signature.
const HIDING: &[&str] = &[
    "extend [int] { @push (self, value: int) -> [int] = [value, ...self]; }",
    "extend<T> [T] { @len (self) -> int = self.len(); }",
    "extend<T> [T] { @updated (self, key: int, value: T) -> [T] = [value, ...self]; }",
    "extend<V> {int: V} { @insert (self, key: int, value: V) -> {int: V} = {...self, 2: value}; }",
    "extend<T> Option<T> { @unwrap (self) -> T = self ?? panic(msg: \"hidden\"); }",
    "extend<T> [T] { @get (self, index: int) -> Option<T> = Some(self[0]); }",
    "extend str { @len (self) -> int = 41; }",
];

const HOMES: &[&str] = &[
    "extend str",
    "extend int",
    "extend<T> [T]",
    "extend [int]",
    "extend<K, V> {K: V}",
    "extend<T> Option<T>",
    "extend<T> Iterator<T>",
    "extend<T> T",
    "impl Record",
    "impl Tree",
    "impl<T> Tagged<T>",
];

const SIGNATURES: &[&str] = &[
    "(self) -> int = { print(msg: \"decoy\"); 0 }",
    "(self, other: int) -> void = print(msg: \"decoy\");",
    "(self, other: int) -> void = { print(msg: \"decoy\"); self = self }",
    "(self) -> Self = { print(msg: \"decoy\"); self }",
    "(other: int) -> int = other + 1;",
];

/// Declarations for the module that has `@main`. The programs in `text` call only those that hide a built-in.
pub fn decoys(rng: &mut Rng, text: &str) -> String {
    let mut lines: Vec<String> = rng.choice(HIDING).filter(|_| rng.bool()).iter().map(ToString::to_string).collect();
    for (at, name) in unused_methods(rng, text).into_iter().take(rng.usize(..24)).enumerate() {
        let method = format!("@{name} {}", SIGNATURES[rng.usize(..SIGNATURES.len())]);
        lines.push(match rng.choice(HOMES).filter(|_| rng.u32(..3) > 0 && method.contains("self")) {
            Some(home) => format!("{home} {{ {method} }}"),
            None => format!("trait Decoy{at} {{ {method} }}\nimpl<T> T: Decoy{at} {{}}"),
        });
    }
    lines.into_iter().map(|line| line + "\n").collect()
}
