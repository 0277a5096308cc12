const SIZE: usize = 500_000;

fn merge(left: &[i64], right: &[i64]) -> Vec<i64> {
    let (mut i, mut j) = (0, 0);
    let next = |_| {
        if j == right.len() || i < left.len() && left[i] <= right[j] {
            i += 1;
            left[i - 1]
        } else {
            j += 1;
            right[j - 1]
        }
    };
    (0..left.len() + right.len()).map(next).collect()
}

fn sorted(items: &[i64]) -> Vec<i64> {
    let (front, back) = items.split_at(items.len() / 2);
    if front.is_empty() {
        items.to_vec()
    } else {
        merge(&sorted(front), &sorted(back))
    }
}

fn main() {
    let mut seed: i64 = 3;
    let mut sum = 0;
    for _ in 0..6 {
        let next = |_| {
            seed = (seed * 1_103_515_245 + 12_345) % 2_147_483_648;
            seed / 256
        };
        let items: Vec<i64> = (0..SIZE).map(next).collect();
        for item in sorted(&items) {
            sum = (sum * 31 + item) % 1_000_000_007;
        }
    }
    println!("{sum}");
}
