//! Numbers names in the order in which they first appear.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

/// All names share one buffer, so that a million of them cost a few allocations.
#[derive(Debug, Default)]
pub(super) struct NameIndex {
    text: String,
    ends: Vec<usize>,
    /// Each name's number, with 32 bits of its hash so that growing reads no names.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    latest: usize,
}

/// The table takes its slot from the low bits of a hash and its tag from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl NameIndex {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn name(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<usize> {
        let hash = self.hasher.hash_one(name) as u32;
        let same =
            |&(index, stored): &(u32, u32)| stored == hash && self.name(index as usize) == name;
        self.table.find(spread(hash), same).map(|&(index, _)| index as usize)
    }

    /// The name's number. A new name gets the next one, once `admit` has accepted it.
    #[inline]
    pub fn intern<T, E>(
        &mut self,
        name: &str,
        admit: impl FnOnce() -> Result<T, E>,
    ) -> Result<usize, E> {
        // Rows are mostly grouped by one of their names.
        if self.latest < self.len() && self.name(self.latest) == name {
            return Ok(self.latest);
        }
        self.latest = match self.find(name) {
            Some(index) => index,
            None => admit().map(|_| self.push(name))?,
        };
        Ok(self.latest)
    }

    /// Gives a name the next number.
    pub fn push(&mut self, name: &str) -> usize {
        let (index, hash) = (self.len(), self.hasher.hash_one(name) as u32);
        self.table.insert_unique(spread(hash), (index as u32, hash), |&(_, hash)| spread(hash));
        self.text.push_str(name);
        self.ends.push(self.text.len());
        index
    }
}
