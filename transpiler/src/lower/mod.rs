//! From the checked core to a plan that says where values move, where they are borrowed or cloned, and how closures
//! are held.
//!
//! Ori values behave as if every use were a copy. Cloning a counted value is cheap, but it makes the next update
//! copy the contents, so the aim is to leave one owner wherever the program needs only one.
//!
//! [`rewrite`] runs the passes of `normalize` and `optimize`, each from the core to the core, in the order of
//! [`Stage`]. [`plan`] then runs `ownership`. In a build with debug assertions, the verifier runs after each.

pub(crate) mod facts;
mod normalize;
mod optimize;
pub(crate) mod ownership;
mod stages;

pub use optimize::{Optimization, Optimizations};
pub(crate) use ownership::{Ownership, Request};
pub use stages::Stage;
pub(crate) use stages::{plan, rewrite, show};
