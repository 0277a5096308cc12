//! The items that `rc` and `arc` share, since they hold no count or always an atomic one.

pub use crate::adapt::{Adapt, adapt, as_str, assert_sendable};
pub use crate::assert::{assert, assert_panics, dbg, panic, panic_because, unwrap_err};
pub use crate::cancellation::{CancellationError, CancellationReason, NurseryErrorMode};
pub use crate::foreign::CPtr;
pub use crate::format::{
    Alignment, Debug, Flags, FormatSpec, FormatType, Formattable, Printable, Sign, debug_struct, debug_variant,
    formatted, write_variant,
};
pub use crate::indexing::{Indexing, View};
pub use crate::int::{byte, div, floor_div, gcd, lcm, pow, rem, shl, shr};
pub use crate::iter::{
    Adapters, Collect, DoubleEndedIter, Iter, Iterable, PersistentDoubleEnded, PersistentIterator, SendDoubleEndedIter,
    SendIter, drive,
};
pub use crate::program::{
    At, Landmarks, Panic, Position, Program, SourceMap, Status, at_exit, catch, check_recursion, check_stack, exit,
    flush, print, print_error, test, write_error, write_out,
};
pub use crate::range::{Range, Steps};
pub use crate::resource::{Owners, with_resource};
pub use crate::rows::Row;
pub use crate::text::Text;
pub use crate::text::{Str, str};
pub use crate::traits::convert::{As, Convert, Into, TryAs};
pub use crate::traits::operators::{
    Add, BitAnd, BitNot, BitOr, BitXor, Div, FloorDiv, MatMul, Mul, Neg, Not, Pow, Rem, Shl, Shr, Sub, abs,
};
pub use crate::traits::{Comparable, Hashable, Index, IndexSet, IsEmpty, Len, Ordering, clamp, hash_combine, max, min};
pub use crate::units::{Duration, Size};
pub use crate::{
    Never, character, float, ori_assert_eq as assert_eq, ori_assert_ne as assert_ne, ori_format as format,
    ori_println as println, ori_unwrap as unwrap, ori_write as write, time,
};
