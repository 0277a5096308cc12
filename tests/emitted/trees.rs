use ori_runtime::rc::prelude::*;

/// Rebuilding one path is a loop, and any other rebuilt subtree goes back into its cell.
#[derive(Clone)]
pub enum Tree {
    Leaf,
    Node { left: ori::Shared<Tree>, key: i64, right: ori::Shared<Tree> },
}

impl ori::Link for Tree {
    const END: Option<&'static Self> = Some(&Tree::Leaf);

    fn is_end(&self) -> bool {
        matches!(self, Tree::Leaf)
    }
}

fn insert(mut tree: Tree, item: i64) -> Tree {
    let mut at = &mut tree;
    loop {
        match at {
            Tree::Leaf => {
                *at = Tree::Node {
                    left: ori::Shared::new(Tree::Leaf),
                    key: item,
                    right: ori::Shared::new(Tree::Leaf),
                };
                break;
            }
            Tree::Node { left, key, right } => {
                if item < *key {
                    at = ori::Shared::make_mut(left);
                } else {
                    at = ori::Shared::make_mut(right);
                }
            }
        }
    }
    tree
}

fn mirror(tree: Tree) -> Tree {
    match tree {
        Tree::Leaf => Tree::Leaf,
        Tree::Node { left, key, right } => {
            Tree::Node {
                left: ori::Shared::map(right, mirror),
                key,
                right: ori::Shared::map(left, mirror),
            }
        }
    }
}

fn least(mut tree: &Tree, mut so_far: i64) -> i64 {
    loop {
        match tree {
            Tree::Leaf => return so_far,
            Tree::Node { left, key, .. } => {
                (tree, so_far) = (&**left, *key);
            }
        }
    }
}

fn program() {
    ori::println!("{}", least(&mirror(insert(Tree::Leaf, 1)), 0));
}

fn main() -> std::process::ExitCode {
    ori::Program::new(&ORI_SOURCES).run(program)
}

/// Where the Rust above came from, so that a panic can name its place in Ori.
#[rustfmt::skip]
pub static ORI_SOURCES: ori::SourceMap = ori::SourceMap {
    rust_file: file!(),
    files: &[],
    sites: &[
    ],
};
