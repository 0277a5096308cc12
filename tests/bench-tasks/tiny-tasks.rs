use rayon::prelude::*;

fn main() {
    let mut sum = 0;
    for round in 0..50_i64 {
        let tasks: Vec<Box<dyn Fn() -> i64 + Send>> = (0..100_000).map(|i| Box::new(move || i * round) as _).collect();
        let results: Vec<i64> = tasks.into_par_iter().map(|task| task()).collect();
        sum += results.into_iter().sum::<i64>();
    }
    println!("{sum}");
}
