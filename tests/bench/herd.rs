const SIZE: i64 = 20_000;

struct Animal {
    name: String,
    place: i64,
    energy: i64,
    visited: Vec<i64>,
}

fn step(animal: &mut Animal, crowd: i64) {
    animal.place = (animal.place * 7 + animal.energy + crowd) % 1009;
    if animal.visited.len() < 8 {
        animal.visited.push(animal.place);
    }
    animal.energy = (animal.energy + animal.place) % 101;
}

fn main() {
    let animal = |i| Animal { name: format!("animal {i}"), place: i, energy: i % 13, visited: Vec::new() };
    let mut herd: Vec<Animal> = (0..1000).map(animal).collect();
    let mut total = 0;
    for _ in 0..SIZE {
        let crowd = herd.iter().filter(|animal| animal.place < 100).count() as i64;
        total += herd.iter().map(|animal| animal.energy).sum::<i64>();
        herd.iter_mut().for_each(|animal| step(animal, crowd));
    }
    println!("{total} {} {}", herd[7].name, herd[7].visited.iter().sum::<i64>());
}
