use std::collections::HashMap;

const SIZE: i64 = 30;

struct Rng {
    seed: i64,
}

impl Rng {
    fn below(&mut self, limit: usize) -> usize {
        self.seed = self.seed * 48_271 % 2_147_483_647;
        self.seed as usize % limit
    }
}

const SYLLABLES: [&str; 12] = ["an", "na", "ter", "ret", "o", "is", "si", "con", "ment", "la", "al", "e"];

fn generate() -> String {
    let mut rng = Rng { seed: 29 };
    let vocabulary: Vec<String> =
        (0..3000).map(|_| (0..rng.below(4) + 1).map(|_| SYLLABLES[rng.below(SYLLABLES.len())]).collect()).collect();
    let line = |_| {
        let count = rng.below(10) + 4;
        let word = |_| {
            let common = rng.below(vocabulary.len()) + 1;
            let word = &vocabulary[rng.below(common)];
            match rng.below(12) {
                0 => word.to_uppercase(),
                1 => format!("{word},"),
                _ => word.clone(),
            }
        };
        (0..count).map(word).collect::<Vec<_>>().join(" ") + "."
    };
    (0..3000).map(line).collect::<Vec<_>>().join("\n")
}

fn normalise(word: &str) -> String {
    let mut word = word.to_lowercase();
    word.retain(|c| c.is_ascii_lowercase());
    word
}

fn ranked(counts: &HashMap<String, i64>, count: usize) -> Vec<(&String, &i64)> {
    let mut entries: Vec<_> = counts.iter().collect();
    entries.sort_by(|a, b| b.1.cmp(a.1).then_with(|| a.0.cmp(b.0)));
    entries.truncate(count);
    entries
}

fn summary(book: &str) -> String {
    let mut counts: HashMap<String, i64> = HashMap::new();
    let mut pairs: HashMap<String, i64> = HashMap::new();
    for line in book.lines() {
        let words: Vec<_> = line.split_whitespace().map(normalise).collect();
        for pair in words.windows(2) {
            *pairs.entry(format!("{} {}", pair[0], pair[1])).or_default() += 1;
        }
        for word in words {
            *counts.entry(word).or_default() += 1;
        }
    }
    let mut anagrams: HashMap<Vec<char>, Vec<&str>> = HashMap::new();
    for word in counts.keys() {
        let mut letters: Vec<_> = word.chars().collect();
        letters.sort();
        anagrams.entry(letters).or_default().push(word);
    }
    let largest = anagrams.values().map(Vec::len).max().unwrap_or(0);
    let top: Vec<_> = [ranked(&counts, 3), ranked(&pairs, 2)].concat().iter().map(|(text, count)| format!("{text}={count}")).collect();
    format!("{} {} {} {largest} {}", counts.len(), pairs.len(), anagrams.len(), top.join(","))
}

fn main() {
    let book = generate();
    let mut bytes = 0;
    for _ in 0..SIZE {
        bytes += summary(&book).len();
    }
    println!("{bytes} {}", summary(&book));
}
