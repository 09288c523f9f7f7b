//! Maps whose keys are addresses, or seeded hashes. Input cannot choose those, so a quick hash will do.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

pub(crate) type ByAddress<K, V> = HashMap<K, V, BuildHasherDefault<AddressHasher>>;

#[derive(Default)]
pub(crate) struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    #[inline]
    fn write_usize(&mut self, address: usize) {
        self.0 = (self.0.rotate_left(26) ^ address as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    /// The table indexes by the low bits, and a product mixes the high ones best.
    #[inline]
    fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }
}
