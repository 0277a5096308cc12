//! One form for what can be spelt in several ways. These passes always run.

mod build;
mod core;
mod desugar;
mod flatten;
mod name;
mod nesting;
mod prune;
mod reshape;
mod rewrite;

pub(crate) use self::core::{Core, OnFailure, Rewriter};
pub(crate) use desugar::{desugar, verify};
pub(crate) use name::name;
pub(crate) use nesting::nesting;
pub(crate) use prune::prune;
pub(crate) use reshape::open_blocks;
pub(crate) use rewrite::{binding, detach, duplicate, may_be_large, node_like, prepend, spill, with_operands};
