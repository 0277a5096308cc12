const SIZE: i64 = 3_000_000;

struct Heap {
    items: Vec<i64>,
}

impl Heap {
    fn push(&mut self, item: i64) {
        let mut at = self.items.len();
        self.items.push(item);
        while at > 0 && self.items[(at - 1) / 2] > item {
            self.items[at] = self.items[(at - 1) / 2];
            at = (at - 1) / 2;
        }
        self.items[at] = item;
    }

    fn pop(&mut self) -> i64 {
        let top = self.items[0];
        let count = self.items.len() - 1;
        let item = self.items[count];
        let mut at = 0;
        loop {
            let mut child = 2 * at + 1;
            if child + 1 < count && self.items[child + 1] < self.items[child] {
                child += 1;
            }
            if child >= count || self.items[child] >= item {
                break;
            }
            self.items[at] = self.items[child];
            at = child;
        }
        self.items[at] = item;
        self.items.truncate(count);
        top
    }
}

fn main() {
    let mut heap = Heap { items: Vec::new() };
    let mut seed: i64 = 7;
    let mut sum = 0;
    for i in 0..SIZE {
        seed = (seed * 1_103_515_245 + 12_345) % 2_147_483_648;
        heap.push(seed / 256);
        if i % 3 == 2 {
            sum = (sum * 31 + heap.pop()) % 1_000_000_007;
        }
    }
    while !heap.items.is_empty() {
        sum = (sum * 31 + heap.pop()) % 1_000_000_007;
    }
    println!("{sum}");
}
