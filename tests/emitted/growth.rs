use ori_runtime::rc::prelude::*;

/// A list gets room before a loop that is sure to add to it in each of a known number of rounds.
#[derive(Clone)]
pub struct Log {
    pub entries: ori::List<i64>,
    pub total: i64,
}

impl Log {
    pub fn note(&mut self, entry: i64) {
        self.entries.push(entry);
    }
}

fn recorded(log: &mut Log, entry: i64) {
    log.entries.push(entry);
    log.total = log.total.strict_add(entry);
}

fn counted(count: i64, items: &ori::List<i64>) -> Log {
    let mut log = Log {
        entries: ori::List::new(),
        total: 0,
    };
    log.entries.reserve(count);
    for i in 0..count {
        recorded(&mut log, i);
    }
    log.entries.reserve(count);
    for i in ori::Range::inclusive(1, count) {
        if i % 2 == 0 {
            log.note(i);
        } else {
            log.note(i.strict_neg());
        }
    }
    log.entries.reserve(ori::Range::new(count, 0).by(-2).rounds());
    {
        let mut entries = log.entries.growing();
        for i in ori::Range::new(count, 0).by(-2) {
            entries.push(i);
        }
    }
    log.entries.reserve(items.length());
    for &item in items {
        log.note(item);
    }
    log
}

/// No loop here says how long the list will get.
fn uncounted(count: i64) -> ori::List<i64> {
    let mut items: ori::List<i64> = ori::List::new();
    {
        let mut items = items.growing();
        for i in 0..count {
            if i % 2 == 0 {
                items.push(i);
            }
        }
    }
    {
        let mut items = items.growing();
        for i in 0..count {
            if i.strict_mul(i) > count {
                break;
            }
            items.push(i);
        }
    }
    for i in 0..count {
        items.push(i);
        if items.length() > 3 {
            items = items.slice(1, i64::MAX);
        }
    }
    items
}

fn program() {
    ori::println!("{}", counted(3, &uncounted(9)).entries);
}

fn main() -> std::process::ExitCode {
    ori::Program::new(&ORI_SOURCES).run(program)
}

/// Where the Rust above came from, so that a panic can name its place in Ori.
#[rustfmt::skip]
pub static ORI_SOURCES: ori::SourceMap = ori::SourceMap {
    rust_file: file!(),
    files: &["emitted/growth.ori"],
    sites: &[
        [18, 27, 0, 8, 90], [26, 17, 0, 12, 14], [30, 17, 0, 13, 14], [35, 24, 0, 13, 86],
        [38, 17, 0, 14, 14], [38, 51, 0, 14, 14], [38, 58, 0, 14, 14], [41, 44, 0, 14, 14],
        [45, 17, 0, 15, 17], [45, 31, 0, 15, 17], [66, 18, 0, 24, 12], [74, 18, 0, 29, 12],
        [75, 27, 0, 29, 41],
    ],
};
