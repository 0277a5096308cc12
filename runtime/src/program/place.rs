//! Names the Ori line of a panic in code that a Rust crate embeds.

use std::thread;

/// Stands for an Ori `file:line` while an expression there runs: `At("rules.ori:3").gives(a.strict_add(b))`.
///
/// It does something only if the expression unwinds.
#[derive(Debug)]
pub struct At(pub &'static str);

impl At {
    /// The value of the expression, which did not panic.
    #[inline(always)]
    pub fn gives<T>(self, value: T) -> T {
        std::mem::forget(self);
        value
    }
}

impl Drop for At {
    #[inline]
    fn drop(&mut self) {
        leave(self.0);
    }
}

#[cold]
#[inline(never)]
fn leave(place: &'static str) {
    // A `?` or a `break` within the expression also ends up here.
    if thread::panicking() && !super::panic::relocate(place) {
        eprintln!("  in Ori at {place}");
    }
}
