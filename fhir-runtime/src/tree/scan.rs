//! Finds the bytes that a JSON string cannot hold as they are: quotes, backslashes and control characters.

#[inline(always)]
fn is_special(byte: u8) -> bool {
    (byte < 0x20) | (byte == b'"') | (byte == b'\\')
}

/// Sets the top bit of the first special byte, and perhaps of later bytes.
#[inline(always)]
fn marks(word: &[u8; 8]) -> u64 {
    let (word, each) = (u64::from_le_bytes(*word), |byte| u64::from_le_bytes([byte; 8]));
    // Flipping one bit puts the quote right after the control characters.
    let control_or_quote = (word ^ each(0x02)).wrapping_sub(each(0x21));
    let backslash = (word ^ each(b'\\')).wrapping_sub(each(1));
    (control_or_quote | backslash) & !word & each(0x80)
}

/// Up to here a word at a time is quickest. Attachments are longer.
const SHORT: usize = 128;

/// The offset of the first special byte, or the length if there is none.
#[inline(always)]
pub(crate) fn plain_run(bytes: &[u8]) -> usize {
    let (end, mut at) = (bytes.len().min(SHORT), 0);
    while let Some(word) = bytes[at..end].first_chunk() {
        match marks(word) {
            0 => at += 8,
            found => return at + found.trailing_zeros() as usize / 8,
        }
    }
    at + later_run(&bytes[at..])
}

#[inline(never)]
fn later_run(bytes: &[u8]) -> usize {
    // A fold without branches becomes vector instructions.
    let is_clear = |block: &&[u8; 32]| !block.iter().fold(false, |found, &byte| found | is_special(byte));
    let clear = bytes.as_chunks().0.iter().take_while(is_clear).count() * 32;
    bytes[clear..].iter().position(|&byte| is_special(byte)).map_or(bytes.len(), |at| clear + at)
}

/// Whether the text is short and has no special byte. An overlapping read saves a loop over the last few.
#[inline(always)]
pub(crate) fn is_short_and_plain(bytes: &[u8]) -> bool {
    match bytes.last_chunk() {
        Some(last) => {
            bytes.len() <= SHORT && marks(last) == 0 && bytes.as_chunks().0.iter().all(|word| marks(word) == 0)
        }
        None => !bytes.iter().any(|&byte| is_special(byte)),
    }
}

#[test]
fn a_special_byte_is_found_at_every_place() {
    for length in 0..200 {
        let plain: Vec<u8> = b" !#[]\x7F\xC3\xA9".iter().copied().cycle().take(length).collect();
        assert_eq!((plain_run(&plain), is_short_and_plain(&plain)), (length, length <= SHORT));
        for (at, special) in (0..length).flat_map(|at| [b'"', b'\\', 0, 0x1F].map(|special| (at, special))) {
            let mut bytes = plain.clone();
            bytes[at] = special;
            assert_eq!((plain_run(&bytes), is_short_and_plain(&bytes)), (at, false));
        }
    }
}
