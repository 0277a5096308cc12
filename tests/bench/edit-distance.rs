const SIZE: usize = 1500;

fn noise(length: usize, mut seed: i64) -> Vec<i64> {
    let next = |_| {
        seed = (seed * 1_103_515_245 + 12_345) % 2_147_483_648;
        seed / 65_536 % 4
    };
    (0..length).map(next).collect()
}

fn distance(a: &[i64], b: &[i64]) -> i64 {
    let mut table: Vec<Vec<i64>> =
        (0..a.len() + 1).map(|i| (0..b.len() + 1).map(|j| (i + j) as i64).collect()).collect();
    for i in 1..a.len() + 1 {
        for j in 1..b.len() + 1 {
            let replace = table[i - 1][j - 1] + i64::from(a[i - 1] != b[j - 1]);
            let skip = table[i - 1][j].min(table[i][j - 1]) + 1;
            table[i][j] = replace.min(skip);
        }
    }
    table[a.len()][b.len()]
}

fn main() {
    println!("{}", (0..40).map(|round| distance(&noise(SIZE, round), &noise(SIZE, round + 100))).sum::<i64>());
}
