//! What is true of a program, computed once and read by all passes.

mod chains;
mod constants;
mod exposure;
mod flow;
mod growth;
mod instances;
mod matches;
mod numbering;
mod outcomes;
mod places;
mod slots;
mod types;

pub(crate) use chains::{Use, chain, lent_list, lent_params, takes_iterator, use_of};
pub(crate) use constants::{Constants, fits_array, is_short_list};
pub(crate) use exposure::Exposure;
pub(crate) use flow::{Flow, Forward, State};
pub(crate) use growth::Growth;
pub(crate) use matches::{column, subjects};
pub(crate) use numbering::{Numbering, overlaps_in};
pub(crate) use outcomes::{
    borrowed_place, failures, is_failure, leaves, lookup_in, outcome_source, passed_on, results, rewrapped,
    success_bindings, success_pattern, success_variant, unwrapped,
};
pub(crate) use places::{
    Path, any_node, as_local, can_leave, changed_place, children, diverges, has_writes, indexes, is_captured, is_jump,
    is_repeatable, measured, outer_writes, parts_of, plain_let, same_place, steps,
};
pub(crate) use slots::{Bits, Slots};
pub(crate) use types::{TypeFacts, is_callable};
