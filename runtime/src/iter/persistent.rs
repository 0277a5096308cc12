//! The iterators that programs write, whose `next` gives an item and the iterator for the rest.

/// Ori's trait `Iterator`.
pub trait PersistentIterator: Sized {
    /// What it gives.
    type Item: Clone + 'static;

    /// The first item, and the iterator for those after it.
    fn next(self) -> (Option<Self::Item>, Self);
}

/// Ori's trait `DoubleEndedIterator`.
pub trait PersistentDoubleEnded: PersistentIterator {
    /// The last item, and the iterator for those before it.
    fn next_back(self) -> (Option<Self::Item>, Self);
}

/// A program's own iterator as a Rust one.
#[inline]
pub fn drive<I: PersistentIterator>(iterator: I) -> Driven<I> {
    Driven(Some(iterator))
}

/// What [`drive`] gives. It lets go of the iterator at the first `None`.
#[derive(Clone, Debug)]
pub struct Driven<I>(Option<I>);

impl<I: PersistentIterator> Driven<I> {
    #[inline]
    fn step(&mut self, next: impl FnOnce(I) -> (Option<I::Item>, I)) -> Option<I::Item> {
        let (item, rest) = next(self.0.take()?);
        self.0 = item.is_some().then_some(rest);
        item
    }
}

impl<I: PersistentIterator> Iterator for Driven<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.step(I::next)
    }
}

impl<I: PersistentDoubleEnded> DoubleEndedIterator for Driven<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        self.step(I::next_back)
    }
}
