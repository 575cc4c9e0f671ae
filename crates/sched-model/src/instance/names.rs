//! Names in one buffer, so that a million of them cost two allocations.

use std::borrow::Cow;

/// Texts, one after the other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct NameList {
    text: String,
    ends: Vec<usize>,
}

impl NameList {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start..self.ends[index]]
    }

    #[inline]
    pub fn last(&self) -> Option<&str> {
        self.len().checked_sub(1).map(|last| self.get(last))
    }

    /// Whether the last name is this one. Four to eight bytes are compared without a call.
    #[inline(always)]
    pub fn ends_with(&self, name: &str) -> bool {
        let (start, name) = match self.ends[..] {
            [] => return false,
            [_] => (0, name.as_bytes()),
            [.., start, _] => (start, name.as_bytes()),
        };
        let last = &self.text.as_bytes()[start..];
        let ends =
            |bytes: &[u8]| (bytes.first_chunk::<4>().copied(), bytes.last_chunk::<4>().copied());
        last.len() == name.len()
            && if (4..=8).contains(&name.len()) { ends(last) == ends(name) } else { last == name }
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Whether two names are in the order of `j9` and `j10`: by length, and then by bytes.
    ///
    /// Large files mostly number their jobs, and names that only ascend need no search for repeats.
    #[inline]
    pub fn ascend(name: &str, next: &str) -> bool {
        (name.len(), name) < (next.len(), next)
    }

    /// The positions of the first name that occurs twice.
    pub fn first_repeat(&self) -> Option<(usize, usize)> {
        if self.iter().is_sorted_by(|name, next| Self::ascend(name, next)) {
            return None;
        }
        let hash = |name: &str| xxhash_rust::xxh3::xxh3_64(name.as_bytes());
        let mut hashes: Vec<_> = self.iter().map(hash).collect();
        hashes.sort_unstable();
        if hashes.is_sorted_by(|a, b| a < b) {
            return None;
        }
        let mut order: Vec<_> = self.iter().map(hash).zip(0..).collect();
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

/// The names of all jobs or all machines. While each is just its number, nothing is stored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Names {
    count: usize,
    stored: NameList,
}

impl Names {
    #[inline]
    pub fn len(&self) -> usize {
        self.count
    }

    /// Adds a name; an empty one stands for the position, counted from 1.
    #[inline]
    pub fn push(&mut self, name: &str) {
        self.count += 1;
        match (name.is_empty(), self.stored.len()) {
            (true, 0) => {}
            (false, 1..) => self.stored.push(name),
            _ => self.push_among_numbers(name),
        }
    }

    fn push_among_numbers(&mut self, name: &str) {
        let mut buffer = itoa::Buffer::new();
        let number = buffer.format(self.count);
        let name = if name.is_empty() { number } else { name };
        if self.stored.len() == 0 && name == number {
            return;
        }
        for earlier in self.stored.len() + 1..self.count {
            self.stored.push(itoa::Buffer::new().format(earlier));
        }
        self.stored.push(name);
    }

    pub fn get(&self, index: usize) -> Cow<'_, str> {
        match self.stored.len() {
            0 => (index + 1).to_string().into(),
            _ => self.stored.get(index).into(),
        }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        (0..self.count).find(|&index| self.get(index) == name)
    }

    /// The positions of the first name that occurs twice.
    pub fn first_repeat(&self) -> Option<(usize, usize)> {
        self.stored.first_repeat()
    }
}

/// None of the names may be empty.
impl From<NameList> for Names {
    fn from(names: NameList) -> Self {
        let is_number = |(name, number): (&str, usize)| name == itoa::Buffer::new().format(number);
        let numbered = names.iter().zip(1..).all(is_number);
        Self { count: names.len(), stored: if numbered { NameList::default() } else { names } }
    }
}
