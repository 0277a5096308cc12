use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet, VecDeque};

const SIZE: i64 = 200;
const SIDE: i64 = 100;

struct Rng {
    seed: i64,
}

impl Rng {
    fn below(&mut self, limit: i64) -> i64 {
        self.seed = self.seed * 48_271 % 2_147_483_647;
        self.seed % limit
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    x: i64,
    y: i64,
}

struct Maze {
    walls: HashSet<Point>,
}

impl Maze {
    fn is_open(&self, point: &Point) -> bool {
        (0..SIDE).contains(&point.x) && (0..SIDE).contains(&point.y) && !self.walls.contains(point)
    }

    fn neighbours(&self, Point { x, y }: Point) -> impl Iterator<Item = Point> + '_ {
        let around = [Point { x: x + 1, y }, Point { x, y: y + 1 }, Point { x: x - 1, y }, Point { x, y: y - 1 }];
        around.into_iter().filter(|next| self.is_open(next))
    }

    fn path(&self, start: Point, goal: Point) -> Option<Vec<Point>> {
        let mut queue = VecDeque::from([start]);
        let mut came_from = HashMap::from([(start, start)]);
        while !came_from.contains_key(&goal) {
            let point = queue.pop_front()?;
            for next in self.neighbours(point) {
                if let Entry::Vacant(entry) = came_from.entry(next) {
                    entry.insert(point);
                    queue.push_back(next);
                }
            }
        }
        let mut steps = vec![goal];
        let mut at = goal;
        while at != start {
            at = came_from[&at];
            steps.push(at);
        }
        steps.reverse();
        Some(steps)
    }
}

fn main() {
    let mut rng = Rng { seed: 31 };
    let (mut found, mut steps, mut turns) = (0, 0, 0);
    for _ in 0..SIZE {
        let mut walls: HashSet<_> = (0..SIDE * SIDE / 4).map(|_| Point { x: rng.below(SIDE), y: rng.below(SIDE) }).collect();
        let (start, goal) = (Point { x: 5, y: 5 }, Point { x: SIDE - 5, y: SIDE - 5 });
        walls.remove(&start);
        walls.remove(&goal);
        if let Some(path) = (Maze { walls }).path(start, goal) {
            found += 1;
            steps += path.len();
            turns += path.windows(3).filter(|run| run[0].x != run[2].x && run[0].y != run[2].y).count();
        }
    }
    println!("{found} {steps} {turns}");
}
