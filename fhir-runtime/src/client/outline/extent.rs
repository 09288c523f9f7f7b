//! Finds the end of a JSON object, 64 bytes at a time.
//!
//! Every byte of a page passes through here before it is parsed, so it must cost a small part of parsing. It only counts
//! braces outside strings. The parser finds what is malformed, as a fault of this one resource.

const BLOCK: usize = 64;

/// The length of the object that starts at the first byte. `None` if it does not end.
pub(super) fn object_length(bytes: &[u8]) -> Option<usize> {
    let (blocks, rest) = bytes.as_chunks::<BLOCK>();
    let mut scan = Scan::default();
    if let Some(end) = blocks.iter().enumerate().find_map(|(index, block)| Some(index * BLOCK + scan.end_in(block)?)) {
        return Some(end);
    }
    let mut last = [b' '; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    Some(blocks.len() * BLOCK + scan.end_in(&last)?)
}

#[derive(Default)]
struct Scan {
    depth: usize,
    /// All ones if the next block starts inside a string.
    in_string: u64,
    /// One if the first byte of the next block follows a backslash that escapes it.
    escaped: u64,
}

impl Scan {
    /// The offset after the object's last brace, if that is in this block.
    #[inline(always)]
    fn end_in(&mut self, block: &[u8; BLOCK]) -> Option<usize> {
        let mut in_string = bits(block, |byte| byte == b'"') & !self.escaped_bytes(block);
        // Each bit becomes the parity of the quotes up to it.
        for shift in [1, 2, 4, 8, 16, 32] {
            in_string ^= in_string << shift;
        }
        in_string ^= self.in_string;
        self.in_string = 0u64.wrapping_sub(in_string >> 63);

        let mut braces = bits(block, |byte| (byte == b'{') | (byte == b'}')) & !in_string;
        while braces != 0 {
            let at = braces.trailing_zeros() as usize;
            // `{` is one less than `|`, and `}` is one more.
            self.depth = self.depth.wrapping_add(usize::from(b'|')).wrapping_sub(usize::from(block[at % BLOCK]));
            if self.depth == 0 {
                return Some(at + 1);
            }
            braces &= braces - 1;
        }
        None
    }

    #[inline(always)]
    fn escaped_bytes(&mut self, block: &[u8; BLOCK]) -> u64 {
        let mut escaped = std::mem::take(&mut self.escaped);
        if block.iter().fold(false, |any, &byte| any | (byte == b'\\')) {
            let mut backslashes = bits(block, |byte| byte == b'\\') & !escaped;
            while backslashes != 0 {
                let first = backslashes & backslashes.wrapping_neg();
                (escaped, self.escaped) = (escaped | first << 1, first >> 63);
                backslashes &= !(first | first << 1);
            }
        }
        escaped
    }
}

/// A bit for each byte that passes the test. The tests become vector instructions.
#[inline(always)]
fn bits(block: &[u8; BLOCK], test: impl Fn(u8) -> bool) -> u64 {
    let mut bits = 0;
    for (index, part) in block.as_chunks::<16>().0.iter().enumerate() {
        let mut marks = [0; 16];
        for (mark, &byte) in marks.iter_mut().zip(part) {
            *mark = if test(byte) { 0xFF } else { 0 };
        }
        bits |= u64::from(high_bits(marks)) << (16 * index);
    }
    bits
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[expect(unsafe_code, reason = "the scan takes under half the time, and no safe code compiles to this instruction")]
#[inline(always)]
fn high_bits(bytes: [u8; 16]) -> u16 {
    use std::arch::x86_64::{__m128i, _mm_movemask_epi8};
    // SAFETY: the target has SSE2, and any 16 bytes are an `__m128i`.
    unsafe { _mm_movemask_epi8(std::mem::transmute::<[u8; 16], __m128i>(bytes)) as u16 }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use self::high_bits_by_product as high_bits;

/// One product gathers eight bits.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
fn high_bits_by_product(bytes: [u8; 16]) -> u16 {
    let gathered = |word: u64| ((word >> 7 & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    let both = u128::from_le_bytes(bytes);
    u16::from_le_bytes([gathered(both as u64), gathered((both >> 64) as u64)])
}

#[cfg(test)]
mod tests {
    use super::{high_bits, high_bits_by_product, object_length};

    #[test]
    fn every_target_gathers_the_same_bits() {
        for bits in 0..=u16::MAX {
            let bytes = std::array::from_fn(|at| if bits >> at & 1 == 1 { 0xFF } else { 0 });
            assert_eq!([high_bits(bytes), high_bits_by_product(bytes)], [bits; 2]);
        }
    }

    #[test]
    fn it_ends_where_serde_json_does_wherever_a_block_ends() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut text = || {
                (0..random.usize(..90))
                    .map(|_| random.choice(['"', '\\', '{', '}', 'a', 'é']).unwrap())
                    .collect::<String>()
            };
            let object = serde_json::json!({ "a": text(), "b": [{ "c": text() }, {}], "d": text() }).to_string();
            assert_eq!(object_length(format!("{object},{object}").as_bytes()), Some(object.len()), "{object}");
            assert_eq!(object_length(object.as_bytes()), Some(object.len()));
            assert_eq!(object_length(&object.as_bytes()[..object.len() - 1]), None);
        }
    }
}
