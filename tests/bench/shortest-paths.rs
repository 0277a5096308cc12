const SIZE: usize = 700;

fn main() {
    let weight = |i: usize, j: usize| if i == j { 0 } else { ((i * 31 + j * j * 17) % 1000 + 1) as i64 };
    let mut distance: Vec<Vec<i64>> = (0..SIZE).map(|i| (0..SIZE).map(|j| weight(i, j)).collect()).collect();
    for k in 0..SIZE {
        for i in 0..SIZE {
            for j in 0..SIZE {
                let through = distance[i][k] + distance[k][j];
                if through < distance[i][j] {
                    distance[i][j] = through;
                }
            }
        }
    }
    println!("{}", distance.iter().flatten().sum::<i64>());
}
