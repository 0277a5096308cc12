const SIZE: usize = 200_000;

fn push(items: &mut Vec<(i64, usize)>, entry: (i64, usize)) {
    items.push(entry);
    let mut at = items.len() - 1;
    while at > 0 && items[(at - 1) / 2] > items[at] {
        items.swap(at, (at - 1) / 2);
        at = (at - 1) / 2;
    }
}

fn pop(items: &mut Vec<(i64, usize)>) -> (i64, usize) {
    let top = items.swap_remove(0);
    let mut at = 0;
    loop {
        let mut child = 2 * at + 1;
        if child + 1 < items.len() && items[child + 1] < items[child] {
            child += 1;
        }
        if child >= items.len() || items[at] <= items[child] {
            return top;
        }
        items.swap(at, child);
        at = child;
    }
}

fn distances(edges: &[Vec<(usize, i64)>], start: usize) -> Vec<i64> {
    let mut best = vec![1_000_000_000; edges.len()];
    best[start] = 0;
    let mut heap = vec![(0, start)];
    while !heap.is_empty() {
        let (distance, node) = pop(&mut heap);
        if distance == best[node] {
            for &(next, weight) in &edges[node] {
                if distance + weight < best[next] {
                    best[next] = distance + weight;
                    push(&mut heap, (distance + weight, next));
                }
            }
        }
    }
    best
}

fn main() {
    let edge = |node: usize, k: usize| ((node * (2 * k + 1) + k) % SIZE, ((node + k * k) % 97 + 1) as i64);
    let edges: Vec<Vec<_>> = (0..SIZE).map(|node| (1..=5).map(|k| edge(node, k)).collect()).collect();
    println!("{}", (0..8).map(|start| distances(&edges, start).iter().sum::<i64>()).sum::<i64>());
}
