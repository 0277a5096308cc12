const SIZE: usize = 3000;

fn noise(length: usize, mut seed: i64) -> String {
    let next = |_| {
        seed = (seed * 1_103_515_245 + 12_345) % 2_147_483_648;
        ['a', 'c', 'g', 't'][(seed / 65_536 % 4) as usize]
    };
    (0..length).map(next).collect()
}

fn common(a: &[u8], b: &[u8]) -> i64 {
    let mut above = vec![0_i64; b.len() + 1];
    for i in 0..a.len() {
        let mut row = vec![0];
        for j in 0..b.len() {
            row.push(if a[i] == b[j] { above[j] + 1 } else { above[j + 1].max(row[j]) });
        }
        above = row;
    }
    above[b.len()]
}

fn main() {
    let round = |round| common(noise(SIZE, round).as_bytes(), noise(SIZE, round + 100).as_bytes());
    println!("{}", (0..10).map(round).sum::<i64>());
}
