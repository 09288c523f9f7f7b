//! A set of field or element indexes in one word.

/// Bit `i` stands for index `i`. The last bit stands for all indexes from there on, and says "maybe".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mask(pub u64);

impl Mask {
    pub(crate) const LAST: usize = 63;
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ALL: Self = Self(u64::MAX);

    /// The indexes that are not absent.
    #[inline]
    pub fn unless<const N: usize>(absent: [bool; N]) -> Self {
        let (mut bits, mut index) = (0, 0);
        while index < N {
            bits |= u64::from(!absent[index]) << index.min(Self::LAST);
            index += 1;
        }
        Self(bits)
    }

    pub(crate) fn of(indexes: impl IntoIterator<Item = usize>) -> Self {
        Self(indexes.into_iter().fold(0, |bits, index| bits | Self::bit(index)))
    }

    #[inline]
    pub(crate) fn bit(index: usize) -> u64 {
        1 << index.min(Self::LAST)
    }

    #[inline]
    pub(crate) fn has(self, index: usize) -> bool {
        self.0 & Self::bit(index) != 0
    }

    #[inline]
    pub(crate) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub(crate) fn only(index: usize) -> Self {
        Self(Self::bit(index))
    }

    #[inline]
    pub(crate) fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(crate) fn intersects(self, other: Self) -> bool {
        !self.and(other).is_empty()
    }

    /// Whether it has every index of `other`.
    #[inline]
    pub(crate) fn includes(self, other: Self) -> bool {
        other.without(self).is_empty()
    }

    /// The lowest index of a set that is not empty.
    #[inline]
    pub(crate) fn first(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    /// The indexes in the set, out of `count` in all.
    #[inline]
    pub(crate) fn iter(self, count: usize) -> impl Iterator<Item = usize> {
        let (mut bits, mut beyond) = (self.0, Self::LAST);
        std::iter::from_fn(move || {
            let index = bits.trailing_zeros() as usize;
            if index < Self::LAST {
                bits &= bits - 1;
                return Some(index);
            }
            beyond += 1;
            (bits != 0 && beyond <= count).then_some(beyond - 1)
        })
    }
}
