//! Names in one buffer, so that a million of them cost one allocation.

use std::borrow::Cow;

/// The names of all jobs or all machines. While each is just its number, nothing is stored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Names {
    count: usize,
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.count
    }

    /// Adds a name; an empty one stands for the position, counted from 1.
    pub fn push(&mut self, name: &str) {
        self.count += 1;
        if !name.is_empty() && self.ends.len() + 1 == self.count && self.count > 1 {
            return self.store(name);
        }
        let mut buffer = itoa::Buffer::new();
        let number = buffer.format(self.count);
        let name = if name.is_empty() { number } else { name };
        if self.ends.is_empty() && name == number {
            return;
        }
        for earlier in self.ends.len() + 1..self.count {
            self.store(itoa::Buffer::new().format(earlier));
        }
        self.store(name);
    }

    fn store(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    pub fn get(&self, index: usize) -> Cow<'_, str> {
        if self.ends.is_empty() {
            return (index + 1).to_string().into();
        }
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.text[start..self.ends[index]].into()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        (0..self.count).find(|&index| self.get(index) == name)
    }

    /// The positions of the first name that occurs twice.
    pub fn first_repeat(&self) -> Option<(usize, usize)> {
        let hash = |index| xxhash_rust::xxh3::xxh3_64(self.get(index).as_bytes());
        let mut hashes: Vec<_> = (0..self.ends.len()).map(hash).collect();
        hashes.sort_unstable();
        if hashes.is_sorted_by(|a, b| a < b) {
            return None;
        }
        let mut order: Vec<_> = (0..self.ends.len()).map(|index| (hash(index), index)).collect();
        order.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0).then_with(|| (self.get(a.1), a.1).cmp(&(self.get(b.1), b.1)))
        });
        order
            .windows(2)
            .filter(|pair| pair[0].0 == pair[1].0 && self.get(pair[0].1) == self.get(pair[1].1))
            .map(|pair| (pair[0].1, pair[1].1))
            .min_by_key(|&(_, second)| second)
    }
}
