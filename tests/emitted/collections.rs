use ori_runtime::rc::prelude::*;

/// Lists, maps and strings change in place, and loops look up their lists and rows once.
#[derive(Clone)]
pub struct Town {
    pub name: ori::Str,
    pub people: i64,
}

fn group(words: &ori::List<ori::Str>) -> ori::Map<i64, ori::List<ori::Str>> {
    let mut groups: ori::Map<i64, ori::List<ori::Str>> = ori::Map::new();
    for word in words {
        let key = word.length();
        let entry = groups.get_or_insert(&key, ori::List::new());
        entry.push(word.clone());
    }
    groups
}

fn accumulate(start: ori::List<ori::List<i64>>) -> ori::List<ori::List<i64>> {
    let mut table = start;
    {
        let mut table = table.view_mut();
        for i in 1..table.length() {
            let [table_above, mut table_i] = table.rows_mut([i.saturating_sub(1), i]);
            for j in 0..table_i.length() {
                table_i[j] = table_i[j].strict_add(table_above[j]);
            }
        }
    }
    let row = &mut table[0];
    row[0] = 0;
    table
}

fn large(towns: &ori::List<Town>) -> ori::List<ori::Str> {
    ori::List::from_iter(
        towns.iter().filter_by(|town| town.people > 9).map(|town| town.name.clone()),
    )
}

fn around(x: i64) -> ori::List<i64> {
    [-1_i64, 1].into_iter().map(|step| x.strict_add(step)).collect()
}

fn program() {
    ori::println!(
        "{} {} {} {}",
        group(&ori::List::from([ori::str("a")])),
        accumulate(ori::List::from([ori::List::from([1])])),
        large(&ori::List::new()),
        around(1),
    );
}

fn main() -> std::process::ExitCode {
    ori::Program::new(&ORI_SOURCES).run(program)
}

/// Where the Rust above came from, so that a panic can name its place in Ori.
#[rustfmt::skip]
pub static ORI_SOURCES: ori::SourceMap = ori::SourceMap {
    rust_file: file!(),
    files: &["emitted/collections.ori"],
    sites: &[
        [13, 24, 0, 6, 33], [14, 28, 0, 6, 48], [24, 27, 0, 12, 17], [26, 33, 0, 12, 44],
        [27, 24, 0, 12, 62], [27, 37, 0, 12, 62], [27, 41, 0, 12, 62], [27, 63, 0, 12, 77],
        [31, 25, 0, 13, 15], [32, 8, 0, 14, 5], [37, 5, 0, 19, 35], [38, 15, 0, 19, 35],
        [38, 22, 0, 19, 35], [38, 56, 0, 19, 35], [43, 42, 0, 21, 55],
    ],
};
