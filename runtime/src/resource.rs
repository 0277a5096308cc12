//! Releasing resources: `with(acquire: …)`, and the types that have `Drop`.

use std::cell::Cell;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{self, AtomicBool};

/// Whether the program has made a value that has `Drop`. Until then, the order of dropping cannot show.
static HAS_OWNERS: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// How many resources of `with` this thread has yet to release.
    static HELD: Cell<usize> = const { Cell::new(0) };
}

/// Whether code of the program may be waiting for this thread to leave a scope.
pub(crate) fn has_destructors() -> bool {
    HAS_OWNERS.load(atomic::Ordering::Relaxed) || HELD.get() > 0
}

/// `with(acquire:, action:, release:)`. The resource is released even if the action panics.
pub fn with_resource<R: Clone, T>(resource: R, action: impl FnOnce(R) -> T, release: impl Fn(R)) -> T {
    struct Held<R: Clone, F: Fn(R)>(R, F);

    impl<R: Clone, F: Fn(R)> Drop for Held<R, F> {
        fn drop(&mut self) {
            HELD.set(HELD.get() - 1);
            self.1(self.0.clone());
        }
    }

    HELD.set(HELD.get() + 1);
    let held = Held(resource, release);
    action(held.0.clone())
}

/// The extra field of a type that has `Drop`. It counts the copies of a value, so that only the last runs `drop`.
///
/// It takes no part in comparing or hashing.
#[derive(Clone, Debug)]
pub struct Owners(Option<Arc<()>>);

impl Owners {
    /// Gives up this copy's share, and says whether it was the last. Later calls say no, and so do later clones.
    pub fn release(&mut self) -> bool {
        self.0.take().and_then(Arc::into_inner).is_some()
    }
}

impl Default for Owners {
    fn default() -> Self {
        HAS_OWNERS.store(true, atomic::Ordering::Relaxed);
        Self(Some(Arc::new(())))
    }
}

impl PartialEq for Owners {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Owners {}

impl PartialOrd for Owners {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Owners {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl Hash for Owners {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// Whether a program could see when a `T` is dropped.
#[inline]
pub(crate) fn drops_can_show<T>() -> bool {
    std::mem::needs_drop::<T>() && HAS_OWNERS.load(atomic::Ordering::Relaxed)
}
