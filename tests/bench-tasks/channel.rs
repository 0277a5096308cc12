fn main() {
    let mut sum = 0;
    for _ in 0..10 {
        let (out, numbers) = crossbeam_channel::bounded::<i64>(1024);
        std::thread::spawn(move || (0..1_000_000).for_each(|n| out.send(n).unwrap()));
        sum += numbers.into_iter().sum::<i64>();
    }
    println!("{sum}");
}
