//! The lexical rules of FHIR's primitive types, usable at compile time.

macro_rules! kinds {
    ($($kind:ident $name:literal $expectation:literal,)*) => {
        /// A primitive type of FHIR.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            $(#[doc = concat!("`", $name, "`")] $kind,)*
        }

        impl Kind {
            /// Each kind, at the index of its number.
            pub const ALL: &[Kind] = &[$(Kind::$kind,)*];

            /// The name in the specification, such as `dateTime`.
            pub const fn name(self) -> &'static str {
                match self { $(Kind::$kind => $name,)* }
            }

            /// The type that the specification calls `name`.
            pub const fn from_name(name: &str) -> Option<Kind> {
                $(if matches!(after(name.as_bytes(), $name), Some([])) { return Some(Kind::$kind); })*
                None
            }

            /// What a valid value looks like, worded to follow "expected".
            pub const fn expectation(self) -> &'static str {
                match self { $(Kind::$kind => $expectation,)* }
            }
        }
    };
}

kinds! {
    Base64Binary "base64Binary" "base64 text in groups of four characters",
    Boolean "boolean" "true or false",
    Canonical "canonical" "a canonical URL without whitespace",
    Code "code" "a code with no whitespace other than single spaces between words",
    Date "date" "a date such as 2024, 2024-05 or 2024-05-31",
    DateTime "dateTime" "a date such as 2024-05-31, or a time with seconds and zone such as 2024-05-31T13:45:00Z",
    Decimal "decimal" "a decimal number such as 1.50",
    Id "id" "an id of 1 to 64 letters, digits, hyphens and dots",
    Instant "instant" "an instant with seconds and zone such as 2024-05-31T13:45:00Z",
    Integer "integer" "an integer from -2147483648 to 2147483647",
    Integer64 "integer64" "an integer from -9223372036854775808 to 9223372036854775807",
    Markdown "markdown" "markdown that is not empty",
    Oid "oid" "an OID such as urn:oid:1.2.3",
    PositiveInt "positiveInt" "an integer from 1 to 2147483647",
    String "string" "a string of 1 to 1048576 characters",
    Time "time" "a time such as 13:45:00",
    UnsignedInt "unsignedInt" "an integer from 0 to 2147483647",
    Uri "uri" "a URI without whitespace",
    Url "url" "a URL without whitespace",
    Uuid "uuid" "a lower-case UUID such as urn:uuid:0f8fad5b-d9cb-469f-a165-70867728950e",
    Xhtml "xhtml" "an XHTML div",
}

/// Whose lexical rules hold. R4B has those of R4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Release {
    /// R4 and R4B.
    #[default]
    R4,
    /// R5: a month or a day may have a zone, and digits are limited.
    R5,
}

impl Release {
    /// The release with a FHIR version such as `5.0.0`.
    pub const fn of(version: &str) -> Self {
        if matches!(version.as_bytes(), [b'5'..=b'9', ..]) { Self::R5 } else { Self::R4 }
    }
}

const MAX_STRING_CHARACTERS: usize = 1024 * 1024;

impl Kind {
    /// The primitive type that this one specializes.
    pub const fn parent(self) -> Option<Kind> {
        match self {
            Kind::Code | Kind::Id | Kind::Markdown => Some(Kind::String),
            Kind::Canonical | Kind::Oid | Kind::Url | Kind::Uuid => Some(Kind::Uri),
            Kind::PositiveInt | Kind::UnsignedInt => Some(Kind::Integer),
            _ => None,
        }
    }

    /// As [`expectation`](Self::expectation), for text that was refused, perhaps only by R5.
    pub const fn expectation_for(self, text: &str) -> &'static str {
        match self {
            _ if !self.accepts(text) => self.expectation(),
            Kind::Decimal => "at most 18 digits before the point, 17 after it and 9 in the exponent",
            Kind::DateTime | Kind::Instant | Kind::Time => "at most 9 digits after the seconds",
            Kind::Integer | Kind::Integer64 | Kind::PositiveInt => "this number without its sign",
            _ => self.expectation(),
        }
    }

    /// Whether `text` is a value of this type in R4. The markup of `xhtml` is left to [`crate::xhtml`].
    #[inline]
    pub const fn accepts(self, text: &str) -> bool {
        self.accepts_in(Release::R4, text)
    }

    /// The same, in any release.
    #[inline(always)]
    pub const fn accepts_in(self, release: Release, text: &str) -> bool {
        // Most primitives are strings, which then take no call.
        matches!((self, text.len()), (Kind::String, 1..=MAX_STRING_CHARACTERS)) || self.has_form(release, text)
    }

    const fn has_form(self, release: Release, text: &str) -> bool {
        let (bytes, is_r5) = (text.as_bytes(), matches!(release, Release::R5));
        if bytes.is_empty() {
            return false;
        }
        match self {
            Kind::DateTime if is_r5 && is_date_with_zone(bytes) => true,
            Kind::DateTime | Kind::Instant | Kind::Time if is_r5 && !has_short_numbers(bytes, 9, 9) => false,
            Kind::Decimal if is_r5 && !has_short_numbers(bytes, 18, 17) => false,
            Kind::Integer | Kind::Integer64 if is_r5 && matches!(bytes, b"-0" | b"+0") => false,
            Kind::PositiveInt if is_r5 && bytes[0] == b'+' => false,
            Kind::Base64Binary => is_base64(bytes),
            Kind::Boolean => matches!(bytes, b"true" | b"false"),
            Kind::Canonical | Kind::Uri | Kind::Url => !may_have_whitespace(bytes) || !has_whitespace(bytes),
            Kind::Code => !may_have_whitespace(bytes) || is_code(bytes),
            Kind::Date => is_date(bytes),
            Kind::DateTime if bytes.len() <= 10 => is_date(bytes),
            Kind::Decimal => is_decimal(bytes),
            Kind::Id => is_id(bytes),
            Kind::DateTime | Kind::Instant => is_instant(bytes),
            Kind::Integer => is_integer(bytes, i32::MIN as i64, i32::MAX as i64),
            Kind::Integer64 => is_integer(bytes, i64::MIN, i64::MAX),
            Kind::Markdown | Kind::Xhtml => true,
            Kind::Oid => is_oid(bytes),
            Kind::PositiveInt => is_integer(bytes, 1, i32::MAX as i64),
            Kind::String => bytes.len() <= MAX_STRING_CHARACTERS || characters(bytes) <= MAX_STRING_CHARACTERS,
            Kind::Time => matches!(after_time(bytes), Some([])),
            Kind::UnsignedInt => bytes[0].is_ascii_digit() && is_integer(bytes, 0, i32::MAX as i64),
            Kind::Uuid => is_uuid(bytes),
        }
    }
}

/// A `for` loop over bytes, which `const fn` lacks.
macro_rules! for_each {
    ($byte:ident in $bytes:expr => $body:block) => {
        let mut index = 0;
        while index < $bytes.len() {
            let $byte = $bytes[index];
            index += 1;
            $body
        }
    };
}

const fn after<'a>(mut bytes: &'a [u8], prefix: &str) -> Option<&'a [u8]> {
    for_each!(expected in prefix.as_bytes() => {
        match bytes {
            [first, rest @ ..] if *first == expected => bytes = rest,
            _ => return None,
        }
    });
    Some(bytes)
}

const fn after_digits(bytes: &[u8]) -> Option<&[u8]> {
    let mut rest = bytes;
    while let [b'0'..=b'9', tail @ ..] = rest {
        rest = tail;
    }
    if rest.len() < bytes.len() { Some(rest) } else { None }
}

/// Skips a number that has no leading zero.
const fn after_natural(bytes: &[u8]) -> Option<&[u8]> {
    if let [b'0', rest @ ..] = bytes { Some(rest) } else { after_digits(bytes) }
}

const fn after_fraction(bytes: &[u8]) -> Option<&[u8]> {
    if let [b'.', rest @ ..] = bytes { after_digits(rest) } else { Some(bytes) }
}

const fn characters(bytes: &[u8]) -> usize {
    let mut count = 0;
    for_each!(byte in bytes => { count += (byte & 0xC0 != 0x80) as usize });
    count
}

/// Looks for a byte up to the space, eight bytes at a time.
#[inline]
const fn may_have_whitespace(bytes: &[u8]) -> bool {
    let Some(last) = bytes.last_chunk() else { return has_whitespace(bytes) };
    let mut found = bytes_below(u64::from_le_bytes(*last), b' ' + 1);
    let mut rest = bytes;
    while let Some((word, tail)) = rest.split_first_chunk() {
        found |= bytes_below(u64::from_le_bytes(*word), b' ' + 1);
        rest = tail;
    }
    found != 0
}

/// Sets the top bit of the first byte of `word` that is less than `limit`, and perhaps of later bytes.
#[inline(always)]
const fn bytes_below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(u64::from_le_bytes([limit; 8])) & !word & u64::from_le_bytes([0x80; 8])
}

const fn has_whitespace(bytes: &[u8]) -> bool {
    for_each!(byte in bytes => {
        if byte.is_ascii_whitespace() {
            return true;
        }
    });
    false
}

const fn is_code(bytes: &[u8]) -> bool {
    let mut previous = b' ';
    for_each!(byte in bytes => {
        if byte.is_ascii_whitespace() && (byte != b' ' || previous == b' ') {
            return false;
        }
        previous = byte;
    });
    previous != b' '
}

const fn is_id(bytes: &[u8]) -> bool {
    let mut valid = bytes.len() <= 64;
    for_each!(byte in bytes => { valid &= byte.is_ascii_alphanumeric() | (byte == b'-') | (byte == b'.') });
    valid
}

const fn is_base64(bytes: &[u8]) -> bool {
    // Counting without branches lets the compiler vectorize the pass over a large attachment.
    let (mut digits, mut spaces) = (0, 0);
    let mut body = bytes.trim_ascii_end();
    let mut padding = 0;
    while let [rest @ .., b'='] = body {
        body = rest.trim_ascii_end();
        padding += 1;
    }
    let mut rest = body;
    while !rest.is_empty() {
        // A count that fits in a byte takes the fewest vector instructions.
        let (block, later) = rest.split_at(if rest.len() < 224 { rest.len() } else { 224 });
        let (mut count, mut blank) = (0u8, 0u8);
        for_each!(byte in block => {
            let is_letter = (byte | 0x20).wrapping_sub(b'a') < 26;
            count += (is_letter | (byte.wrapping_sub(b'/') < 11) | (byte == b'+')) as u8;
            blank += ((byte == b' ') | ((byte.wrapping_sub(b'\t') < 5) & (byte != 0x0B))) as u8;
        });
        (digits, spaces, rest) = (digits + count as usize, spaces + blank as usize, later);
    }
    digits > 0 && digits + spaces == body.len() && padding <= 2 && (digits + padding) % 4 == 0
}

const fn is_integer(bytes: &[u8], min: i64, max: i64) -> bool {
    let (sign, digits) = match bytes {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, bytes),
    };
    if digits.len() > 19 || !matches!(after_natural(digits), Some([])) {
        return false;
    }
    let mut value = 0;
    for_each!(digit in digits => { value = value * 10 + sign * (digit - b'0') as i128 });
    min as i128 <= value && value <= max as i128
}

const fn is_decimal(bytes: &[u8]) -> bool {
    let ([b'-', unsigned @ ..] | unsigned) = bytes;
    let Some(rest) = after_natural(unsigned) else { return false };
    match after_fraction(rest) {
        Some([]) => true,
        Some([b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..]) => {
            matches!(after_digits(exponent), Some([]))
        }
        _ => false,
    }
}

const fn is_oid(bytes: &[u8]) -> bool {
    let Some([b'0'..=b'2', b'.', arcs @ ..]) = after(bytes, "urn:oid:") else { return false };
    let mut rest = after_natural(arcs);
    while let Some([b'.', arc @ ..]) = rest {
        rest = after_natural(arc);
    }
    matches!(rest, Some([]))
}

const fn is_uuid(bytes: &[u8]) -> bool {
    let Some(uuid) = after(bytes, "urn:uuid:") else { return false };
    let mut valid = uuid.len() == 36;
    let mut position = 0;
    for_each!(byte in uuid => {
        valid &= match position {
            8 | 13 | 18 | 23 => byte == b'-',
            _ => matches!(byte, b'0'..=b'9' | b'a'..=b'f'),
        };
        position += 1;
    });
    valid
}

/// The number that two digits spell, or one above every limit.
const fn pair(tens: u8, ones: u8) -> i32 {
    if tens.is_ascii_digit() && ones.is_ascii_digit() { ((tens - b'0') * 10 + (ones - b'0')) as i32 } else { 10_000 }
}

/// In the Gregorian calendar.
pub const fn days_in_month(year: i32, month: i32) -> i32 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

const fn is_date(bytes: &[u8]) -> bool {
    let [a, b, c, d, rest @ ..] = bytes else { return false };
    let year = pair(*a, *b) * 100 + pair(*c, *d);
    let (month, day) = match *rest {
        [] => (1, 1),
        [b'-', a, b] => (pair(a, b), 1),
        [b'-', a, b, b'-', c, d] => (pair(a, b), pair(c, d)),
        _ => return false,
    };
    matches!((year, month), (1..=9999, 1..=12)) && 1 <= day && day <= days_in_month(year, month)
}

const fn after_time(bytes: &[u8]) -> Option<&[u8]> {
    match bytes {
        [a, b, b':', c, d, b':', e, f, rest @ ..] if pair(*a, *b) < 24 && pair(*c, *d) < 60 && pair(*e, *f) <= 60 => {
            after_fraction(rest)
        }
        _ => None,
    }
}

const fn is_instant(bytes: &[u8]) -> bool {
    let Some((date, [b'T', time @ ..])) = bytes.split_at_checked(10) else { return false };
    is_date(date) && matches!(after_time(time), Some(zone) if is_zone(zone))
}

const fn is_zone(bytes: &[u8]) -> bool {
    match *bytes {
        [b'Z'] => true,
        [b'+' | b'-', a, b, b':', c, d] => matches!((pair(a, b), pair(c, d)), (0..14, 0..60) | (14, 0)),
        _ => false,
    }
}

/// A month or a day, and then a zone.
const fn is_date_with_zone(bytes: &[u8]) -> bool {
    matches!(bytes.split_at_checked(7), Some((month, zone)) if is_zone(zone) && is_date(month))
        || matches!(bytes.split_at_checked(10), Some((day, zone)) if is_zone(zone) && is_date(day))
}

/// Whether each run of digits is within its limit: before a point, after it, and nine in an exponent.
const fn has_short_numbers(bytes: &[u8], whole: usize, fraction: usize) -> bool {
    let (mut limit, mut run) = (whole, 0);
    for_each!(byte in bytes => {
        (limit, run) = match byte {
            b'0'..=b'9' if run == limit => return false,
            b'0'..=b'9' => (limit, run + 1),
            b'.' => (fraction, 0),
            b'e' | b'E' => (9, 0),
            _ => (limit, 0),
        };
    });
    true
}
