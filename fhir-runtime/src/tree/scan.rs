//! Quick scans of JSON text. Special bytes are those that a string cannot hold as they are: quotes, backslashes and
//! control characters.

#[inline(always)]
fn is_special(byte: u8) -> bool {
    // Flipping one bit puts the quote right after the control characters.
    (byte ^ 2 <= b' ') | (byte == b'\\')
}

/// All ones for each special byte. A loop without branches becomes vector instructions.
#[inline(always)]
fn marks<const N: usize>(block: &[u8; N]) -> [u8; N] {
    let (mut marks, mut at) = ([0; N], 0);
    while at < N {
        marks[at] = if is_special(block[at]) { 0xFF } else { 0 };
        at += 1;
    }
    marks
}

#[inline(always)]
fn has_any<const N: usize>(marks: [u8; N]) -> bool {
    marks.iter().fold(0, |any, mark| any | mark) != 0
}

/// Zero if no byte is special. Otherwise the lowest bit that is set lies in the first special byte.
#[inline(always)]
fn special_bits(word: u64) -> u64 {
    let each = |byte| u64::from_le_bytes([byte; 8]);
    let (control_or_quote, backslash) = (word ^ each(2), word ^ each(b'\\'));
    (control_or_quote.wrapping_sub(each(b' ' + 1)) | backslash.wrapping_sub(each(1))) & !word & each(0x80)
}

/// The offset of the first special byte, or the length if there is none.
// Whether the compiler uses vectors depends on the code around the loop, so this stays a function of its own.
#[inline(never)]
pub(crate) fn plain_run(bytes: &[u8]) -> usize {
    let mut at = 0;
    for block in bytes.as_chunks::<16>().0 {
        if has_any(marks(block)) {
            // Taking the place from the marks would move them through memory, and the next token waits for it.
            let in_word = |index: usize| special_bits(u64::from_le_bytes(block.as_chunks().0[index]));
            let (start, found) = if in_word(0) != 0 { (at, in_word(0)) } else { (at + 8, in_word(1)) };
            return start + found.trailing_zeros() as usize / 8;
        }
        at += 16;
    }
    // An overlapping read saves a loop over the last few.
    if bytes.last_chunk::<16>().is_some_and(|last| !has_any(marks(last))) {
        return bytes.len();
    }
    at + bytes[at..].iter().take_while(|&&byte| !is_special(byte)).count()
}

/// The offset of the first quote. Nearly every key ends within two words, which take no loop.
#[inline(always)]
pub(crate) fn first_quote(bytes: &[u8; 32]) -> Option<usize> {
    let in_word = |index: usize| {
        let word = u64::from_le_bytes(bytes.as_chunks().0[index]) ^ u64::from_le_bytes([b'"'; 8]);
        let found = word.wrapping_sub(u64::from_le_bytes([1; 8])) & !word & u64::from_le_bytes([0x80; 8]);
        (found != 0).then(|| index * 8 + found.trailing_zeros() as usize / 8)
    };
    in_word(0).or_else(|| in_word(1)).or_else(|| in_word(2)).or_else(|| in_word(3))
}

/// The offset of the first key or value that begins with `start`, in what follows an object's brace. It only counts
/// brackets outside strings, and leaves it to the reader to find what is malformed. Servers that sort keys put
/// `resourceType` late.
#[inline]
pub(crate) fn find_member(members: &[u8], start: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0usize);
    loop {
        match members.get(at)? {
            b'"' if depth == 0 && members[at..].starts_with(start) => return Some(at),
            b'"' => loop {
                at += 1 + plain_run(members.get(at + 1..)?);
                match members.get(at)? {
                    b'"' => break,
                    b'\\' => at += 1,
                    _ => return None,
                }
            },
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.checked_sub(1)?,
            _ => {}
        }
        at += 1;
    }
}

/// A short text that is compared in four words, whatever its length.
pub(crate) struct Prefix {
    words: [u64; 4],
    masks: [u64; 4],
    pub length: usize,
}

impl Prefix {
    /// A text of more than 32 bytes starts nothing.
    pub fn new(text: &str) -> Self {
        let (mut bytes, mut mask, length) = ([0; 32], [0; 32], text.len());
        if length <= bytes.len() {
            bytes[..length].copy_from_slice(text.as_bytes());
            mask[..length].fill(0xFF);
        } else {
            bytes[0] = 1;
        }
        Self { words: words(&bytes), masks: words(&mask), length }
    }

    #[inline(always)]
    pub fn starts(&self, bytes: &[u8; 32]) -> bool {
        let found = words(bytes);
        let differing = |index: usize| found[index] & self.masks[index] ^ self.words[index];
        differing(0) | differing(1) | differing(2) | differing(3) == 0
    }
}

#[inline(always)]
fn words(bytes: &[u8; 32]) -> [u64; 4] {
    let word = |index: usize| u64::from_le_bytes(bytes.as_chunks().0[index]);
    [word(0), word(1), word(2), word(3)]
}

/// Whether the text has no special byte.
#[inline(always)]
pub(crate) fn is_plain(bytes: &[u8]) -> bool {
    let has_special = |word| special_bits(word) != 0;
    if bytes.len() > 16 {
        plain_run(bytes) == bytes.len()
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        !(has_special(u64::from_le_bytes(*first)) | has_special(u64::from_le_bytes(*last)))
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        !has_special(u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last)))
    } else {
        !bytes.iter().any(|&byte| is_special(byte))
    }
}

#[test]
fn the_first_quote_is_found_at_every_place() {
    let plain: [u8; 32] = std::array::from_fn(|at| b"!#\\\xA2\0"[at % 5]);
    assert_eq!(first_quote(&plain), None);
    for at in 0..32 {
        let mut bytes = plain;
        (bytes[at], bytes[31]) = (b'"', b'"');
        assert_eq!(first_quote(&bytes), Some(at));
    }
}

#[test]
fn a_special_byte_is_found_at_every_place() {
    for length in 0..200 {
        let plain: Vec<u8> = b" !#[]\x7F\xC3\xA9".iter().copied().cycle().take(length).collect();
        assert_eq!((plain_run(&plain), is_plain(&plain)), (length, true));
        for (at, special) in (0..length).flat_map(|at| [b'"', b'\\', 0, 0x1F].map(|special| (at, special))) {
            let mut bytes = plain.clone();
            bytes[at] = special;
            assert_eq!((plain_run(&bytes), is_plain(&bytes)), (at, false));
        }
    }
}

#[test]
fn no_byte_hides_or_feigns_a_special_neighbour() {
    for (at, pair) in [0, 7, 14].into_iter().flat_map(|at| (0..=u16::MAX).map(move |pair| (at, pair))) {
        let mut bytes = [b'a'; 16];
        bytes[at..at + 2].copy_from_slice(&pair.to_le_bytes());
        let first = bytes.iter().position(|byte| matches!(byte, ..b' ' | b'"' | b'\\'));
        assert_eq!((plain_run(&bytes), is_plain(&bytes)), (first.unwrap_or(16), first.is_none()), "{bytes:?}");
    }
}

#[test]
fn a_prefix_is_compared_in_each_of_its_bytes_and_in_no_other() {
    for length in 1..=32 {
        let prefix = Prefix::new(&"a".repeat(length));
        for at in 0..32 {
            let mut bytes = [b'a'; 32];
            bytes[at] = b'c';
            assert_eq!(prefix.starts(&bytes), at >= length);
        }
    }
    assert!(![[b'a'; 32], [0; 32], [1; 32]].iter().any(|bytes| Prefix::new(&"a".repeat(33)).starts(bytes)));
}

#[test]
fn a_member_is_found_only_in_the_object_itself() {
    let find = |members: &str| find_member(members.as_bytes(), br#""k":"#);
    for before in ["", r#""a":{"k":1},"#, r#""a":[{"k":[]},"]"],"#, r#""a":"\\","b":"\"k\":}","#, r#""\"k":1,"#] {
        assert_eq!(find(&format!(r#"{before}"k":2}}"#)), Some(before.len()), "{before}");
        assert_eq!(find(&format!(r#"{before}"z":2}},{{"k":2}}"#)), None, "{before}");
        (0..before.len()).for_each(|cut| assert_eq!(find(&before[..cut]), None));
    }
}
