const SIZE: i64 = 50_000;

struct Node {
    left: Tree,
    key: i64,
    right: Tree,
}

type Tree = Option<Box<Node>>;

fn insert(tree: &mut Tree, item: i64) {
    match tree {
        None => *tree = Some(Box::new(Node { left: None, key: item, right: None })),
        Some(node) if item < node.key => insert(&mut node.left, item),
        Some(node) if item > node.key => insert(&mut node.right, item),
        Some(_) => {}
    }
}

fn holds(tree: &Tree, item: i64) -> bool {
    match tree {
        None => false,
        Some(node) if item < node.key => holds(&node.left, item),
        Some(node) if item > node.key => holds(&node.right, item),
        Some(_) => true,
    }
}

fn main() {
    let mut seed: i64 = 1;
    let mut found = 0;
    for _ in 0..30 {
        let mut tree = None;
        for _ in 0..SIZE {
            seed = (seed * 1_103_515_245 + 12_345) % 2_147_483_648;
            insert(&mut tree, seed / 2048);
        }
        found += (0..SIZE).filter(|i| holds(&tree, i * 19)).count();
    }
    println!("{found}");
}
