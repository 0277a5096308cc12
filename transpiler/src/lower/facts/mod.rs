//! What is true of a program, computed once and read by all passes.

mod chains;
mod constants;
mod growth;
mod matches;
mod numbering;
mod places;
mod slots;
mod types;

pub(crate) use chains::{Use, chain, lent_list, lent_params, takes_iterator, use_of};
pub(crate) use constants::Constants;
pub(crate) use growth::Growth;
pub(crate) use matches::{column, subjects};
pub(crate) use numbering::{Numbering, overlaps_in};
pub(crate) use places::{
    Path, any_node, changed_place, children, diverges, has_writes, indexes, is_captured, is_jump, is_repeatable,
    measured, same_place,
};
pub(crate) use slots::{Bits, Slots};
pub(crate) use types::{TypeFacts, is_callable};
