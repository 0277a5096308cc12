const SIZE: i64 = 100_000;

struct Node {
    left: Tree,
    key: i64,
    height: i64,
    right: Tree,
}

type Tree = Option<Box<Node>>;

fn height(tree: &Tree) -> i64 {
    tree.as_ref().map_or(0, |node| node.height)
}

fn measured(mut node: Box<Node>) -> Box<Node> {
    node.height = height(&node.left).max(height(&node.right)) + 1;
    node
}

fn rotate_right(mut node: Box<Node>) -> Box<Node> {
    let mut top = node.left.take().unwrap();
    node.left = top.right.take();
    top.right = Some(measured(node));
    measured(top)
}

fn rotate_left(mut node: Box<Node>) -> Box<Node> {
    let mut top = node.right.take().unwrap();
    node.right = top.left.take();
    top.left = Some(measured(node));
    measured(top)
}

fn slope(node: &Node) -> i64 {
    height(&node.left) - height(&node.right)
}

fn insert(tree: Tree, item: i64) -> Box<Node> {
    let Some(mut node) = tree else { return Box::new(Node { left: None, key: item, height: 1, right: None }) };
    if item < node.key {
        node.left = Some(insert(node.left.take(), item));
    } else if item > node.key {
        node.right = Some(insert(node.right.take(), item));
    }
    match slope(&node) {
        2.. => {
            node.left = node.left.take().map(|left| if slope(&left) < 0 { rotate_left(left) } else { left });
            rotate_right(node)
        }
        ..-1 => {
            node.right = node.right.take().map(|right| if slope(&right) > 0 { rotate_right(right) } else { right });
            rotate_left(node)
        }
        _ => measured(node),
    }
}

fn main() {
    let mut seed: i64 = 1;
    let mut heights = 0;
    for _ in 0..20 {
        let mut tree = None;
        for _ in 0..SIZE {
            seed = (seed * 1_103_515_245 + 12_345) % 2_147_483_648;
            tree = Some(insert(tree, seed / 2048));
        }
        heights += height(&tree);
    }
    println!("{heights}");
}
