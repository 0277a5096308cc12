//! A table that turns the position of a code point into its byte offset and back, each in O(1).

/// The bytes of a block, and the code points of a group. The last of a group starts at most 252 bytes into it.
const SPAN: usize = 64;

/// It takes about one and a half bytes for each code point.
#[derive(Default)]
pub(super) struct Positions {
    /// The offset of each group.
    groups: Vec<usize>,
    /// The offset of each code point within its group.
    steps: Vec<u8>,
    blocks: Vec<Block>,
}

#[derive(Clone, Copy)]
struct Block {
    /// The number of code points that start before the block.
    before: usize,
    /// A bit for each byte, which is set if a code point starts there.
    starts: u64,
}

impl Positions {
    pub(super) fn of(text: &str) -> Self {
        let mut positions = Self::default();
        positions.steps.reserve_exact(text.chars().count());
        positions.update(text, 0);
        positions
    }

    /// The offset of the code point at `position`, if there is one.
    #[inline]
    pub(super) fn offset(&self, position: usize) -> Option<usize> {
        Some(usize::from(*self.steps.get(position)?) + self.groups.get(position / SPAN)?)
    }

    /// The number of code points before `offset`.
    #[inline]
    pub(super) fn position(&self, offset: usize) -> usize {
        let within = |block: &Block| block.before + (block.starts & ((1 << (offset % SPAN)) - 1)).count_ones() as usize;
        if offset == 0 { 0 } else { self.blocks.get(offset / SPAN).map_or(self.steps.len(), within) }
    }

    /// Follows a change of the text that left its first `unchanged` bytes alone.
    pub(super) fn update(&mut self, text: &str, unchanged: usize) {
        self.update_blocks(text.as_bytes(), unchanged / SPAN);
        self.update_groups(text, self.groups.partition_point(|&offset| offset <= unchanged).saturating_sub(1));
    }

    fn update_blocks(&mut self, bytes: &[u8], kept: usize) {
        let after = |block: &Block| block.before + block.starts.count_ones() as usize;
        let add = |starts: u64, byte: &u8| starts << 1 | u64::from(byte & 0xc0 != 0x80);
        self.blocks.truncate(kept);
        for block in bytes[kept * SPAN..].chunks(SPAN) {
            let starts = if block.is_ascii() { u64::MAX >> (SPAN - block.len()) } else { block.iter().rfold(0, add) };
            self.blocks.push(Block { before: self.blocks.last().map_or(0, after), starts });
        }
    }

    fn update_groups(&mut self, text: &str, kept: usize) {
        let mut offset = self.groups.get(kept).copied().unwrap_or(0);
        self.groups.truncate(kept);
        self.steps.truncate(kept * SPAN);
        while offset < text.len() {
            self.groups.push(offset);
            if text.as_bytes()[offset..].first_chunk::<SPAN>().is_some_and(|group| group.is_ascii()) {
                self.steps.extend(0..SPAN as u8);
                offset += SPAN;
            } else {
                let mut chars = text[offset..].char_indices();
                self.steps.extend(chars.by_ref().take(SPAN).map(|(step, _)| step as u8));
                offset += chars.offset();
            }
        }
    }
}
