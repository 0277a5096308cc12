//! The cell of a variable that closures share with the scope that declares it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{Error, Result, Value};

/// A captured variable of Rhai or rill. A cycle of cells and closures is never freed.
#[derive(Debug)]
pub struct Shared(Rc<Slot>);

#[derive(Debug)]
struct Slot {
    value: RefCell<Value>,
    captured: Cell<bool>,
}

impl Shared {
    /// A variable that no closure has captured yet.
    pub fn new(value: Value) -> Self {
        Shared(Rc::new(Slot { value: RefCell::new(value), captured: Cell::new(false) }))
    }

    /// The same variable, for a closure to keep.
    #[must_use]
    pub fn share(&self) -> Self {
        self.0.captured.set(true);
        Shared(Rc::clone(&self.0))
    }

    /// Whether a closure has captured the variable.
    pub fn is_shared(&self) -> bool {
        self.0.captured.get()
    }

    /// A copy of the current value.
    #[inline(always)]
    pub fn get(&self) -> Result {
        match self.0.value.try_borrow() {
            Ok(value) => Ok(value.clone()),
            Err(_) => Err(Error::data_race()),
        }
    }

    /// Assigns to the variable.
    #[inline(always)]
    pub fn set(&self, value: Value) -> Result<()> {
        self.with(|slot| {
            slot.store(value);
            Ok(())
        })
    }

    /// Holds the variable while `action` runs. Any other use of it meanwhile is a data race.
    #[inline(always)]
    pub fn with<T>(&self, action: impl FnOnce(&mut Value) -> Result<T>) -> Result<T> {
        match self.0.value.try_borrow_mut() {
            Ok(mut value) => action(&mut value),
            Err(_) => Err(Error::data_race()),
        }
    }
}
