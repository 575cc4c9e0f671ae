//! Numbers names in the order in which they first appear.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use unicode_normalization::UnicodeNormalization;

/// All names share one buffer, so that a million of them cost a few allocations.
#[derive(Debug, Default)]
pub(super) struct NameIndex {
    text: String,
    ends: Vec<usize>,
    table: HashTable<Entry>,
    hasher: DefaultHashBuilder,
    latest: Option<Entry>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    key: Key,
    index: u32,
}

/// A short name itself, or the hash of a long one, so that most look-ups compare no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key(u64);

impl Key {
    /// Marks a hash. A short name has a 1 bit above its bytes, and never this one.
    const HASHED: u64 = 1 << 63;

    #[inline]
    fn of(name: &str, hasher: &DefaultHashBuilder) -> Self {
        if name.len() < size_of::<Self>() {
            Self(name.bytes().fold(1, |key, byte| key << 8 | u64::from(byte)))
        } else {
            Self(hasher.hash_one(name) | Self::HASHED)
        }
    }
}

impl NameIndex {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn name(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.entry(Key::of(name, &self.hasher), name).map(|entry| entry.index as usize)
    }

    #[inline(always)]
    fn entry(&self, key: Key, name: &str) -> Option<Entry> {
        let same = |entry: &Entry| {
            entry.key == key && (key.0 < Key::HASHED || self.name(entry.index as usize) == name)
        };
        // Rows are mostly grouped by one of their names.
        self.latest
            .filter(same)
            .or_else(|| self.table.find(self.hasher.hash_one(key), same).copied())
    }

    /// The name's number. A new name gets the next one, once `admit` has accepted it.
    #[inline(always)]
    pub fn intern<T, E>(
        &mut self,
        name: &str,
        admit: impl FnOnce() -> Result<T, E>,
    ) -> Result<usize, E> {
        self.latest = self.entry(Key::of(name, &self.hasher), name);
        match self.latest {
            Some(entry) => Ok(entry.index as usize),
            None => admit().map(|_| self.push(name)),
        }
    }

    /// The first two names that differ only in letter case, a full stop or their Unicode form.
    pub fn first_twins(&self) -> Option<[usize; 2]> {
        let mut folded = String::new();
        // Of two twins at least one changes by folding, so the others need no second table.
        let mut changed = Self::default();
        let mut origins = Vec::new();
        (0..self.len()).find_map(|index| {
            let name = self.name(index);
            fold(name, &mut folded);
            if folded == name {
                return None;
            }
            let twin = self.find(&folded).or_else(|| Some(origins[changed.find(&folded)?]));
            changed.push(&folded);
            origins.push(index);
            twin.map(|twin| [twin.min(index), twin.max(index)])
        })
    }

    /// Gives a name the next number.
    pub fn push(&mut self, name: &str) -> usize {
        let entry = Entry { key: Key::of(name, &self.hasher), index: self.len() as u32 };
        let hash = |entry: &Entry| self.hasher.hash_one(entry.key);
        self.table.insert_unique(hash(&entry), entry, hash);
        self.latest = Some(entry);
        self.text.push_str(name);
        self.ends.push(self.text.len());
        entry.index as usize
    }
}

fn fold(name: &str, folded: &mut String) {
    let name = name.strip_suffix('.').unwrap_or(name);
    folded.clear();
    if name.is_ascii() {
        folded.push_str(name);
        folded.make_ascii_lowercase();
    } else {
        folded.extend(name.nfkc().flat_map(char::to_lowercase));
    }
}
