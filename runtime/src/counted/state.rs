//! The few places where copies of a value share something that changes: memo tables, handlers' states and the
//! cache.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::time::Instant;

use super::{Counted, Lock, Map, lock};
use crate::Duration;
use crate::traits::Hashable;
use crate::turn::Turn;

/// The results that `recurse(memo: true)` has computed.
pub struct Memo<K, V>(Counted<Lock<Map<K, V>>>);

impl<K: Hashable + Clone, V: Clone> Memo<K, V> {
    /// The result for `key`, if it is known.
    #[inline]
    pub fn recall(&self, key: &K) -> Option<V> {
        lock(&self.0).get(key).cloned()
    }

    /// Records the result for `key`, and gives it back.
    #[inline]
    pub fn remember(&self, key: K, value: V) -> V {
        lock(&self.0).insert(key, value.clone());
        value
    }
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Counted::new(Lock::new(Map::new())))
    }
}

impl<K, V> Clone for Memo<K, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// The state of a `handler(state: …)`.
pub struct HandlerState<S>(Counted<(Lock<S>, Turn)>);

impl<S> HandlerState<S> {
    /// A state that its clones share.
    pub fn new(initial: S) -> Self {
        Self(Counted::new((Lock::new(initial), Turn::default())))
    }

    /// Replaces the state with the first part of what `step` makes of it, and gives the second. A step that panics
    /// leaves the state as it was. It panics within another step, which has the state.
    #[track_caller]
    pub fn step<R>(&self, step: impl FnOnce(S) -> (S, R)) -> R
    where
        S: Clone,
    {
        let (state, turn) = &*self.0;
        assert!(!turn.is_mine(), "an operation of a handler was called while another of its operations was running");
        let mut state = lock(state);
        let _turn = turn.take();
        let result;
        (*state, result) = step(state.clone());
        result
    }
}

impl<S> Clone for HandlerState<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S> fmt::Debug for HandlerState<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HandlerState").finish_non_exhaustive()
    }
}

thread_local! {
    /// A `Memo` for each pair of key and value types.
    static CACHES: RefCell<HashMap<TypeId, Box<dyn Any>>> = RefCell::default();
}

/// `cache(key:, op:, ttl:)`: what `op` gave for `key` on this thread within `ttl`, or else what it gives now.
pub fn cache<K: Hashable + Clone + 'static, V: Clone + 'static>(
    key: K,
    op: impl FnOnce() -> V,
    ttl: Option<Duration>,
) -> V {
    cache_if(key, op, ttl, |_| true)
}

/// As [`cache`], but an `Err` is not kept.
pub fn cache_ok<K: Hashable + Clone + 'static, T: Clone + 'static, E: Clone + 'static>(
    key: K,
    op: impl FnOnce() -> Result<T, E>,
    ttl: Option<Duration>,
) -> Result<T, E> {
    cache_if(key, op, ttl, Result::is_ok)
}

fn cache_if<K: Hashable + Clone + 'static, V: Clone + 'static>(
    key: K,
    op: impl FnOnce() -> V,
    ttl: Option<Duration>,
    keeps: fn(&V) -> bool,
) -> V {
    let memo: Memo<K, (V, Instant)> = CACHES.with_borrow_mut(|caches| {
        let cache =
            caches.entry(TypeId::of::<(K, V)>()).or_insert_with(|| Box::new(Memo::<K, (V, Instant)>::default()));
        cache.downcast_ref().cloned().unwrap_or_default()
    });
    let fresh = memo.recall(&key).filter(|(_, made)| ttl.is_none_or(|ttl| made.elapsed() < ttl.into()));
    if let Some((value, _)) = fresh {
        return value;
    }
    let value = op();
    if keeps(&value) { memo.remember(key, (value, Instant::now())).0 } else { value }
}
