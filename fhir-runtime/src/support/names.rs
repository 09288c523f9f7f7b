//! A small hash table for names that are known in advance, so input cannot make it collide.

pub(crate) struct NameIndex<T> {
    buckets: Box<[Option<Bucket<T>>]>,
}

struct Bucket<T> {
    ends: Ends,
    name: Box<[u8]>,
    value: T,
}

/// The first and last bytes of a name. With its length, they are all of a name of up to 16 bytes.
#[derive(Clone, Copy, PartialEq)]
struct Ends(u64, u64);

impl Ends {
    #[inline(always)]
    fn of(name: &[u8]) -> Self {
        if let (Some(head), Some(tail)) = (name.first_chunk(), name.last_chunk()) {
            return Self(u64::from_le_bytes(*head), u64::from_le_bytes(*tail));
        }
        if let (Some(head), Some(tail)) = (name.first_chunk(), name.last_chunk()) {
            return Self(u32::from_le_bytes(*head).into(), u32::from_le_bytes(*tail).into());
        }
        match *name {
            [first, .., last] => Self(u16::from_le_bytes([first, name[1]]).into(), last.into()),
            [only] => Self(only.into(), 0),
            [] => Self(0, 0),
        }
    }

    #[inline(always)]
    fn hash(self, length: usize) -> usize {
        ((self.0 ^ self.1.rotate_left(29) ^ length as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48) as usize
    }
}

impl<T: Copy> NameIndex<T> {
    /// Of two equal names the first is found.
    pub fn new(entries: Vec<(String, T)>) -> Self {
        let size = (entries.len() * 3).next_power_of_two().max(2);
        let mut buckets: Box<[_]> = std::iter::repeat_with(|| None).take(size).collect();
        for (name, value) in entries {
            let ends = Ends::of(name.as_bytes());
            let mut at = ends.hash(name.len()) & (size - 1);
            while buckets[at].is_some() {
                at = (at + 1) & (size - 1);
            }
            buckets[at] = Some(Bucket { ends, name: name.into_bytes().into(), value });
        }
        Self { buckets }
    }

    /// Inlined, so that a constant name is hashed at compile time.
    #[inline(always)]
    pub fn get(&self, name: impl AsRef<[u8]>) -> Option<T> {
        let (name, last) = (name.as_ref(), self.buckets.len() - 1);
        let ends = Ends::of(name);
        let mut at = ends.hash(name.len());
        loop {
            let entry = self.buckets[at & last].as_ref()?;
            if entry.ends == ends && entry.name.len() == name.len() && (name.len() <= 16 || *entry.name == *name) {
                return Some(entry.value);
            }
            at += 1;
        }
    }
}

#[test]
fn names_that_differ_in_any_one_byte_or_in_length_are_told_apart() {
    let names: Vec<_> = (0..40).map(|length| "a".repeat(length)).collect();
    let index = NameIndex::new(names.iter().map(|name| (name.clone(), name.len())).collect());
    for name in names {
        assert_eq!(index.get(&name), Some(name.len()));
        for at in 0..name.len() {
            assert_eq!(index.get(format!("{}b{}", &name[..at], &name[at + 1..])), None);
        }
    }
}
