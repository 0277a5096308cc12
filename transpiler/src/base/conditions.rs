//! What `#cfg` and `#target` ask about, and a record of what a program has asked.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::env::consts::{ARCH, FAMILY, OS};

use super::{Config, Name};

/// The machine that a program is for, in the words of Rust's `cfg`. The default is this machine.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Platform {
    pub os: Name,
    pub arch: Name,
    pub family: Name,
}

impl Default for Platform {
    fn default() -> Self {
        Self { os: OS.into(), arch: ARCH.into(), family: FAMILY.into() }
    }
}

/// A part of the configuration on which a program depends.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Condition {
    Release,
    Feature(Name),
    Os,
    Arch,
    Family,
}

/// Answers a program's questions. A macro does not know the answers, and learns here which ones it must find out.
pub(crate) struct Conditions<'a> {
    pub(crate) config: &'a Config,
    platform: Platform,
    pub(crate) asked: RefCell<BTreeSet<Condition>>,
}

impl<'a> Conditions<'a> {
    pub(crate) fn new(config: &'a Config, platform: Platform) -> Self {
        Self { config, platform, asked: RefCell::default() }
    }

    pub(crate) fn is_release(&self) -> bool {
        self.answer(Condition::Release, self.config.release)
    }

    pub(crate) fn has_feature(&self, name: &Name) -> bool {
        self.answer(Condition::Feature(name.clone()), self.config.features.iter().any(|feature| name == feature))
    }

    pub(crate) fn os(&self) -> &Name {
        self.answer(Condition::Os, &self.platform.os)
    }

    pub(crate) fn arch(&self) -> &Name {
        self.answer(Condition::Arch, &self.platform.arch)
    }

    pub(crate) fn family(&self) -> &Name {
        self.answer(Condition::Family, &self.platform.family)
    }

    fn answer<T>(&self, condition: Condition, answer: T) -> T {
        self.asked.borrow_mut().insert(condition);
        answer
    }
}
