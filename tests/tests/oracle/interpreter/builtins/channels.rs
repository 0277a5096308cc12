//! Channels. An end counts as open for as long as some value holds it.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::{Rc, Weak};

use super::Call;
use crate::interpreter::machine::{Flow, Task};
use crate::interpreter::value::Value::{self, Bool, Void};

struct Channel {
    capacity: usize,
    messages: RefCell<VecDeque<Value>>,
    received: Cell<usize>,
    open_producers: Cell<usize>,
}

pub struct Producer {
    channel: Rc<Channel>,
    consumer: Weak<Consumer>,
    is_closed: Cell<bool>,
}

pub struct Consumer(Rc<Channel>);

pub(super) fn new(call: Call, buffer: i64) -> Flow {
    let Ok(capacity) = buffer.try_into() else {
        return call.panic(format!("a channel's buffer cannot be negative, but is {buffer}"));
    };
    let (messages, received) = Default::default();
    let channel = Rc::new(Channel { capacity, messages, received, open_producers: Cell::new(1) });
    let consumer = Rc::new(Consumer(channel.clone()));
    let producer = Producer { channel, consumer: Rc::downgrade(&consumer), is_closed: Cell::new(false) };
    Ok(Value::pair(Value::Producer(Rc::new(producer)), Value::Consumer(consumer)))
}

pub(super) fn call(call: Call, args: &mut [Value]) -> Flow {
    Ok(match (call.name, args) {
        ("send", [Value::Producer(producer), message]) => producer.send(call, std::mem::take(message))?,
        ("close", [Value::Producer(producer)]) => {
            producer.close();
            Void
        }
        ("is_closed", [Value::Producer(producer)]) => Bool(producer.is_closed.get()),
        ("is_closed", [Value::Consumer(consumer)]) => Bool(consumer.0.open_producers.get() == 0),
        ("receive", [Value::Consumer(consumer)]) => call.task.option(consumer.receive(call.task)?),
        _ => call.unsupported()?,
    })
}

impl Producer {
    /// A clone, which is closed by itself.
    pub fn another(&self) -> Value {
        self.channel.open_producers.update(|open| open + usize::from(!self.is_closed.get()));
        let (channel, consumer, is_closed) = (self.channel.clone(), self.consumer.clone(), self.is_closed.clone());
        Value::Producer(Rc::new(Self { channel, consumer, is_closed }))
    }

    fn close(&self) {
        if !self.is_closed.replace(true) {
            self.channel.open_producers.update(|open| open - 1);
        }
    }

    /// The message joins the queue at once, and the sender waits until it lies within the buffer.
    fn send(&self, call: Call, message: Value) -> Flow {
        let channel = &self.channel;
        call.task.notice_cancellation()?;
        if self.is_closed.get() {
            return call.panic("cannot send on a closed channel");
        }
        channel.messages.borrow_mut().push_back(message);
        let number = channel.received.get() + channel.messages.borrow().len();
        let fits = || number <= channel.received.get() + channel.capacity;
        call.task.wait_until(|| fits() || self.consumer.strong_count() == 0)?;
        if fits() {
            return Ok(Void);
        }
        call.panic("cannot send on a closed channel: its buffer is full, and its consumers are gone")
    }
}

impl Drop for Producer {
    fn drop(&mut self) {
        self.close();
    }
}

impl Consumer {
    pub fn receive(&self, task: &Task) -> Flow<Option<Value>> {
        let channel = &self.0;
        task.wait_until(|| !channel.messages.borrow().is_empty() || channel.open_producers.get() == 0)?;
        Ok(channel.messages.borrow_mut().pop_front().inspect(|_| channel.received.update(|count| count + 1)))
    }
}
