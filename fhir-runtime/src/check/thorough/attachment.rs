//! An attachment's data, and its size and hash against that.

use super::{Site, Walk};
use crate::issue::IssueKind;
use crate::value::primitive::scalar_text;

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn attachment(&mut self, site: &Site<'a, '_>) {
        // R4's regex allows whitespace, but RFC 4648 does not, and HL7's validator decodes an attachment by that.
        if site.text("data").is_some_and(|data| data.bytes().any(|byte| byte.is_ascii_whitespace())) {
            self.fault_in(site, "data", IssueKind::Attachment, "expected base 64 without spaces or line breaks");
        }
        let (size, hash) = (site.node.first("size").and_then(|size| size.scalar()), site.text("hash"));
        let Some(data) = site.text("data").filter(|_| size.is_some() || hash.is_some()).map(decode) else { return };
        if size.is_some_and(|size| scalar_text(size).parse() != Ok(data.len())) {
            self.fault_in(site, "size", IssueKind::Attachment, "expected the number of bytes of `data`");
        }
        if hash.is_some_and(|hash| decode(hash) != sha1_smol::Sha1::from(&data).digest().bytes()) {
            self.fault_in(site, "hash", IssueKind::Attachment, "expected the SHA-1 hash of `data`, in base 64");
        }
    }
}

/// The rule of the type has refused other text than base 64, so only padding and whitespace are passed over.
fn decode(text: &str) -> Vec<u8> {
    let (mut bytes, mut buffer, mut bits) = (Vec::with_capacity(text.len() / 4 * 3), 0_u16, 0);
    for character in text.bytes() {
        let digit = match character {
            b'A'..=b'Z' => character - b'A',
            b'a'..=b'z' => character - b'a' + 26,
            b'0'..=b'9' => character - b'0' + 52,
            b'+' => 62,
            b'/' => 63,
            _ => continue,
        };
        (buffer, bits) = (buffer << 6 | u16::from(digit), bits + 6);
        if bits >= 8 {
            bits -= 8;
            bytes.push((buffer >> bits) as u8);
        }
    }
    bytes
}
