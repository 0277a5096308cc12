//! However a program is spelt, it allocates as often and as much. A copy of a collection would show in both.

use ori2rs_tests::{Folder, difference, ori2rs};

const PROGRAM: &str = include_str!("workloads.ori");

/// Each is a list of replacements that keep the meaning.
const SPELLINGS: &[(&str, &[(&str, &str)])] = &[
    (
        "unused declarations",
        &[(
            "@main ",
            "type Unused = { run: (int) -> int, store: Store }\n\
             type Noisy = { id: int }\n\
             impl Noisy: Drop { @drop (self) -> void = print(msg: `{self.id}`); }\n\
             impl Noisy: Eq { @equals (self, other: Noisy) -> bool = true; }\n\
             @unused (store: Store) -> bool = { let own = store; catch(expr: own.receive(name: 1, amount: 1)).is_ok() }\n\
             @main ",
        )],
    ),
    (
        "named values",
        &[
            (
                "Machine { ...machine, stack: machine.stack.push(value:) };",
                "{ let stack = machine.stack.push(value:); let next = Machine { ...machine, stack }; next }",
            ),
            (
                "machine = add(machine: push(machine:, value: i)) ?? break",
                "{ let pushed = push(machine:, value: i); let added = add(machine: pushed); machine = added ?? break }",
            ),
            (
                "self.items[name] = logged(item:, amount:);",
                "let changed = logged(item:, amount:); self.items[name] = changed;",
            ),
            (
                "groups[i % 7] = (groups[i % 7] ?? []).push(value: i)",
                "{ let key = i % 7; let old = groups[key] ?? []; let new = old.push(value: i); groups[key] = new }",
            ),
            ("-> Tree = match tree {", "-> Tree = { let wanted = value; match tree {"),
            ("} // insert", "} }"),
            ("if value < own", "if wanted < own"),
        ],
    ),
    (
        "helpers",
        &[
            ("let item = self.items[name]?;", "let item = self.find(name:)?;"),
            ("self.items[name] = logged(item:, amount:);", "self.put(name:, item: logged(item:, amount:));"),
            (
                "impl Store {",
                "impl Store {\n@find (self, name: int) -> Option<Item> = self.items[name];\n@put (self, name: int, item: Item) -> void = self.items[name] = item;",
            ),
            ("groups[i % 7] = (groups[i % 7] ?? []).push(value: i)", "groups = filed(groups:, key: i % 7, value: i)"),
            ("rows[i % 3] = rows[i % 3].push(value: i)", "rows[i % 3] = longer(row: rows[i % 3], value: i)"),
            (
                "@main ",
                "@filed (groups: {int: [int]}, key: int, value: int) -> {int: [int]} = groups.insert(key:, value: longer(row: groups[key] ?? [], value:));\n\
                 @longer (row: [int], value: int) -> [int] = row.push(value:);\n\
                 @main ",
            ),
        ],
    ),
    (
        "swapped operands",
        &[
            ("(counts[i % 7] ?? 0) + 1", "1 + counts.get(key: i % 7).unwrap_or(default: 0)"),
            (
                "total: item.log.len() + amount, log: item.log.push(value: amount)",
                "log: item.log.push(value: amount), total: amount + item.total",
            ),
            ("@push (machine: Machine, value: int)", "@push (value: int, machine: Machine)"),
            ("Option<(Machine, int)>", "Option<(int, Machine)>"),
            (
                "Some((Machine { ...machine, stack: machine.stack.drop_last() }, top))",
                "Some((top, Machine { ...machine, stack: machine.stack.drop_last() }))",
            ),
            ("let (machine, top)", "let (top, machine)"),
        ],
    ),
];

const COUNTER: &str = r#"
pub fn allocations(work: impl Fn()) -> String {
    let counted = allocation_counter::measure(work);
    format!("{} {}", counted.count_total, counted.bytes_total)
}
"#;

#[test]
fn every_spelling_allocates_alike() {
    let folder = Folder::with(&[
        ("ori.toml", "[dependencies]\ncounter = { path = \"counter\" }\n"),
        (
            "counter/Cargo.toml",
            "[package]\nname = \"counter\"\nedition = \"2024\"\n[dependencies]\nallocation-counter = \"0.8\"\n",
        ),
        ("counter/src/lib.rs", COUNTER),
    ]);
    let counts = |program: &str| {
        folder.write("main.ori", program);
        folder.run(ori2rs!("run", "main.ori")).exits(0).stdout
    };
    let expected = counts(PROGRAM);
    // Each workload has 2,000 rounds, so one that copied would allocate at least that often.
    for line in expected.lines() {
        let count: usize = line.split(' ').nth(1).unwrap().parse().unwrap();
        assert!((1..300).contains(&count), "{line}");
    }
    for (name, replacements) in SPELLINGS {
        let respell = |program: String, (old, new): &(&str, &str)| {
            assert!(program.contains(old), "the program has no `{old}`");
            program.replace(old, new)
        };
        let actual = counts(&replacements.iter().fold(PROGRAM.to_owned(), respell));
        assert_eq!(difference(&expected, &actual), None, "with {name}");
    }
}
