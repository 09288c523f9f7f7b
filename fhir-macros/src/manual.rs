//! A page of the manual as a doc comment.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Error, LitStr, Result};

/// The text of `docs/PAGE.md` in the calling crate, with its links made for rustdoc.
pub fn page(name: &LitStr) -> Result<TokenStream> {
    let file = format!("{}/docs/{}.md", std::env::var("CARGO_MANIFEST_DIR").unwrap_or_default(), name.value());
    let text = std::fs::read_to_string(&file).map_err(|error| Error::new(name.span(), format!("{file}: {error}")))?;
    Ok(with_rustdoc_links(&text).into_token_stream())
}

/// A link to another page leads to its module. One to another file of the repository keeps only its words.
fn with_rustdoc_links(mut text: &str) -> String {
    let mut done = String::new();
    while let Some((before, after)) = text.split_once("](")
        && let Some((target, rest)) = after.split_once(')')
    {
        let (file, anchor) = target.split_at(target.find('#').unwrap_or(target.len()));
        let link = match (file.strip_suffix(".md").filter(|page| !page.contains('/')), before.rsplit_once('[')) {
            (Some(page), _) => format!("{before}](crate::_manual::{}{anchor})", page.replace('-', "_")),
            (None, Some((start, words))) if !file.is_empty() && !file.contains("://") => format!("{start}{words}"),
            _ => format!("{before}]({target})"),
        };
        done.push_str(&link);
        text = rest;
    }
    done + text
}

#[test]
fn links_lead_to_modules_or_lose_their_target() {
    let page =
        "[a](your-guide.md#names), [b](#x), [c](../tests/a.rs), [d](measurements/a.md), [e](https://a.test/a.md).";
    let expected = "[a](crate::_manual::your_guide#names), [b](#x), c, d, [e](https://a.test/a.md).";
    assert_eq!(with_rustdoc_links(page), expected);
}
