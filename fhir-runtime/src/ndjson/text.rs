//! The input as UTF-8, whether it came as that, as UTF-16 or in gzip.

use std::io::{self, Chain, Cursor, Read};

/// Input whose first bytes were looked at and put back.
type Sniffed<R> = Chain<Cursor<Vec<u8>>, R>;

fn sniff<R: Read>(mut input: R) -> io::Result<([u8; 2], Sniffed<R>)> {
    let mut start = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    Ok((start.first_chunk().copied().unwrap_or_default(), Cursor::new(start).chain(input)))
}

enum Unpacked<R> {
    Plain(Sniffed<R>),
    #[cfg(feature = "gzip")]
    Gzip(Box<flate2::read::MultiGzDecoder<Sniffed<R>>>),
}

impl<R: Read> Unpacked<R> {
    fn new(input: R) -> io::Result<Self> {
        match sniff(input)? {
            #[cfg(feature = "gzip")]
            ([0x1F, 0x8B], input) => Ok(Self::Gzip(Box::new(flate2::read::MultiGzDecoder::new(input)))),
            #[cfg(not(feature = "gzip"))]
            ([0x1F, 0x8B], _) => Err(io::Error::new(
                io::ErrorKind::Unsupported,
                "the input is gzip; turn on the feature `gzip` of fhir-profiles",
            )),
            (_, input) => Ok(Self::Plain(input)),
        }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(input) => input.read(out),
            #[cfg(feature = "gzip")]
            Self::Gzip(input) => input.read(out),
        }
    }
}

/// Unpacks gzip, and turns UTF-16 into UTF-8.
#[cfg_attr(not(feature = "dynamic"), allow(unreachable_pub))]
pub struct Text<R> {
    input: Sniffed<Unpacked<R>>,
    utf16: Option<Utf16>,
}

impl<R: Read> Text<R> {
    /// It takes the first bytes at once.
    pub fn new(input: R) -> io::Result<Self> {
        let (start, input) = sniff(Unpacked::new(input)?)?;
        let unit: Option<fn([u8; 2]) -> u16> = match start {
            [0xFF, 0xFE] | [1..=127, 0] => Some(u16::from_le_bytes),
            [0xFE, 0xFF] | [0, 1..=127] => Some(u16::from_be_bytes),
            _ => None,
        };
        Ok(Self { input, utf16: unit.map(|unit| Utf16 { unit, undecoded: Vec::new(), decoded: Cursor::default() }) })
    }

    /// Whether the input is UTF-16.
    #[cfg(feature = "dynamic")]
    pub fn is_utf16(&self) -> bool {
        self.utf16.is_some()
    }
}

impl<R: Read> Read for Text<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let Some(utf16) = &mut self.utf16 else { return self.input.read(out) };
        loop {
            match utf16.decoded.read(out)? {
                0 if !out.is_empty() && utf16.refill(&mut self.input)? => {}
                count => return Ok(count),
            }
        }
    }
}

struct Utf16 {
    unit: fn([u8; 2]) -> u16,
    /// The start of a character whose end has not come yet.
    undecoded: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
}

impl Utf16 {
    /// Stands for a broken character. No UTF-8 has this byte, so the line is refused and not misread.
    const BROKEN: u8 = 0xC0;

    /// False at the end of the input.
    fn refill(&mut self, input: &mut impl Read) -> io::Result<bool> {
        let mut chunk = [0; 8192];
        let count = input.read(&mut chunk)?;
        self.undecoded.extend_from_slice(&chunk[..count]);
        if self.undecoded.is_empty() {
            return Ok(false);
        }
        let mut units = self.undecoded.as_chunks().0;
        if let Some((_, whole)) = units.split_last().filter(|(last, _)| (0xD800..0xDC00).contains(&(self.unit)(**last)))
        {
            units = whole;
        }
        let mut text = Vec::with_capacity(units.len());
        for character in char::decode_utf16(units.iter().copied().map(self.unit)) {
            match character {
                Ok(character) => text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(_) => text.push(Self::BROKEN),
            }
        }
        self.undecoded.drain(..units.len() * 2);
        if count == 0 {
            self.undecoded.clear();
            text.push(Self::BROKEN);
        }
        self.decoded = Cursor::new(text);
        Ok(true)
    }
}
