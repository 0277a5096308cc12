//! One form for what can be spelt in several ways.

mod prune;
mod reshape;
mod rewrite;
mod simplify;

pub(crate) use prune::prune;
pub(crate) use reshape::{cut_chains, open_blocks};
pub(crate) use rewrite::{binding, detach, duplicate, may_be_large, node_like, prepend, spill};
pub(crate) use simplify::Simplifier;
