use crate::{Decimal, Ticks};

/// Decimals whose fractions take no memory until one is not zero.
#[derive(Clone, Debug, Default)]
pub(super) struct DecimalColumn {
    wholes: Vec<u64>,
    fractions: Vec<u64>,
}

impl DecimalColumn {
    #[inline]
    pub fn push(&mut self, number: Decimal) {
        self.extend(std::iter::once(number));
    }

    #[inline]
    pub fn extend(&mut self, numbers: impl Iterator<Item = Decimal> + Clone) {
        if numbers.clone().any(|number| number.fraction != 0) {
            self.fractions.resize(self.wholes.len(), 0);
            self.fractions.extend(numbers.clone().map(|number| number.fraction));
        }
        self.wholes.extend(numbers.map(|number| number.whole));
    }

    /// No number is larger than this.
    pub fn ceiling(&self) -> Decimal {
        self.wholes.iter().max().map_or(0, |whole| whole.saturating_add(1)).into()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Decimal {
        let fraction = self.fractions.get(index).copied().unwrap_or(0);
        Decimal { whole: self.wholes[index], fraction }
    }

    #[inline]
    pub fn set(&mut self, index: usize, number: Decimal) {
        if number.fraction != 0 && self.fractions.len() <= index {
            self.fractions.resize(index + 1, 0);
        }
        if let Some(fraction) = self.fractions.get_mut(index) {
            *fraction = number.fraction;
        }
        self.wholes[index] = number.whole;
    }

    /// The fractions, perhaps without some that are zero.
    pub fn fractions(&self) -> &[u64] {
        &self.fractions
    }

    pub fn truncate(&mut self, count: usize) {
        self.wholes.truncate(count);
        self.fractions.truncate(count);
    }

    /// Puts in each position the number that was at its origin.
    pub fn reorder(&mut self, origins: &[u32]) {
        for part in
            [&mut self.wholes, &mut self.fractions].into_iter().filter(|part| !part.is_empty())
        {
            *part = origins
                .iter()
                .map(|&origin| part.get(origin as usize).copied().unwrap_or(0))
                .collect();
        }
    }

    pub fn into_ticks(mut self, places: u32) -> Vec<Ticks> {
        if places > 0 || !self.fractions.is_empty() {
            for index in 0..self.wholes.len() {
                // Only a time that a pin discards can be too large.
                self.wholes[index] = self.get(index).scaled(places) as Ticks;
            }
        }
        self.wholes
    }
}
