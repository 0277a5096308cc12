//! What `extern "c"` functions pass that Ori has no other type for.

use std::ffi::c_void;

use crate::Str;
use crate::format::Debug;

/// A pointer of C's, which Ori only passes along.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct CPtr(pub *mut c_void);

impl CPtr {
    /// The null pointer.
    pub const NULL: Self = Self(std::ptr::null_mut());
}

impl Debug for CPtr {
    fn write_debug(&self, out: &mut Str) {
        out.push_fmt(format_args!("{self:?}"));
    }
}
