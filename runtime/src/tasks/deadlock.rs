//! Noticing that every task of a whole program is blocked.
//!
//! A thread that has waited on a channel for a while counts as stalled, and from then on wakes now and then to look
//! around. The program is quiet if all its threads are stalled or wait for a group, and no timeout is running. That
//! alone proves nothing, since a thread may have been woken and not yet run. So each must come back empty-handed from
//! a wait that began in the same spell of quiet. A short wait takes no lock here.

use std::collections::{BTreeMap, HashSet};
use std::panic::Location;
use std::sync::Mutex;
use std::time::Duration;

use crossbeam_channel::{Select, SelectedOperation};

use super::{pool, timer};
use crate::program::{self, Panic, Position, lock, print_error};

/// How long a thread waits before it looks around.
const PATIENCE: Duration = Duration::from_millis(100);

/// How much longer it waits for each stalled thread, so that thousands of them keep no core busy.
const PATIENCE_PER_STALL: Duration = Duration::from_micros(250);

static STALLS: Mutex<Stalls> = Mutex::new(Stalls { count: 0, spell: 0, confirmed: Vec::new() });

/// An operation on a channel that cannot go on yet.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    /// The channel's address.
    pub channel: usize,
    pub direction: Direction,
    pub location: &'static Location<'static>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Direction {
    Receive,
    Send,
}

struct Stalls {
    count: usize,
    /// Changes whenever a thread stalls or goes on.
    spell: u64,
    /// The waits that have proved to be stuck in this spell.
    confirmed: Vec<Wait>,
}

/// Whether this thread is one of those that must all be blocked. A host has threads of which we know nothing.
pub(super) fn is_watched() -> bool {
    program::is_whole() && (pool::is_worker() || program::runs_main())
}

/// Waits for one of the operations of `select`, or ends the program if none can ever be ready.
pub(super) fn select<'a>(select: &mut Select<'a>, wait: Wait) -> SelectedOperation<'a> {
    if !is_watched() {
        return select.select();
    }
    if let Ok(chosen) = select.select_timeout(PATIENCE) {
        return chosen;
    }
    let mut stalls = lock(&STALLS);
    stalls.recount(1);
    let mut confirmed_in = None;
    loop {
        let quiet_spell = stalls.is_quiet().then_some(stalls.spell);
        let patience = PATIENCE + PATIENCE_PER_STALL * u32::try_from(stalls.count).unwrap_or(u32::MAX);
        drop(stalls);
        let outcome = select.select_timeout(patience);
        stalls = lock(&STALLS);
        if let Ok(chosen) = outcome {
            stalls.recount(-1);
            return chosen;
        }
        if quiet_spell == Some(stalls.spell) && std::mem::replace(&mut confirmed_in, quiet_spell) != quiet_spell {
            stalls.confirm(wait);
        }
    }
}

impl Stalls {
    fn recount(&mut self, change: isize) {
        self.count = self.count.strict_add_signed(change);
        self.spell += 1;
        self.confirmed.clear();
    }

    /// The timer is asked last, since a thread that still runs can set an alarm.
    fn is_quiet(&self) -> bool {
        self.count == pool::unparked_threads() && timer::is_idle()
    }

    fn confirm(&mut self, wait: Wait) {
        self.confirmed.push(wait);
        if self.confirmed.len() == self.count && !self.can_meet() {
            report(&self.confirmed);
        }
    }

    /// The two ends of a channel without a buffer miss each other while one of them looks around.
    fn can_meet(&self) -> bool {
        let waits: HashSet<_> = self.confirmed.iter().map(|wait| (wait.channel, wait.direction)).collect();
        waits.iter().any(|&(channel, way)| way == Direction::Send && waits.contains(&(channel, Direction::Receive)))
    }
}

/// A panic at the first of the places, and then how many wait at each.
fn report(waits: &[Wait]) -> ! {
    let mut places = BTreeMap::new();
    for wait in waits {
        let Position { file, line, column } = Position::of(wait.location);
        places.entry((file, line, column, wait.direction)).or_insert((wait.location, 0)).1 += 1;
    }
    if let Some((location, _)) = places.values().next() {
        Panic::at(location, "deadlock: every task is blocked").report();
    }
    for ((file, line, column, direction), (_, count)) in places {
        let who = if count == 1 { "1 task waits".to_owned() } else { format!("{count} tasks wait") };
        let verb = if direction == Direction::Send { "send" } else { "receive" };
        print_error(&format!("  {who} to {verb} at {file}:{line}:{column}"));
    }
    std::process::exit(1)
}
