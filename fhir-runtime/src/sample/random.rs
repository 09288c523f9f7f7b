//! Random numbers that are the same on every machine: SplitMix64.

#[derive(Clone, Copy, Debug)]
pub(super) struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// Another stream for each number. This one does not advance.
    pub fn fork(mut self, number: usize) -> Self {
        Self(Self(self.next() ^ number as u64).next())
    }

    /// Both ends count. Gives `low` if `high` is below it.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low.wrapping_add_unsigned(self.next() % low.abs_diff(high.max(low)).saturating_add(1))
    }

    pub fn chance(&mut self, percent: u8) -> bool {
        self.next() % 100 < u64::from(percent)
    }

    pub fn choose<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        Some(items[self.next().checked_rem(items.len() as u64)? as usize])
    }

    pub fn word(&mut self, words: &[&'static str]) -> &'static str {
        self.choose(words).unwrap_or_default()
    }

    /// Twelve hexadecimal digits, which will not come up twice in one value.
    pub fn token(&mut self) -> String {
        format!("{:012x}", self.next() >> 16)
    }

    pub fn uuid(&mut self) -> String {
        let (first, second) = (self.token(), self.token());
        format!("{}-{}-4{}-a{}-{}", &first[..8], &first[8..], &second[..3], &second[3..6], self.token())
    }
}
