//! A narrative's links, and how its elements nest.

use std::collections::HashSet;

use fhir_rules::lexical::Kind;

use super::markup::{self, Tag, Token};
use super::site::descend;
use super::{Site, Walk, uris};
use crate::issue::{Issue, IssueKind};
use crate::table::Node;

const BLOCKS: [&str; 5] = ["div", "pre", "table", "ul", "ol"];

/// The elements of which XHTML lets no other content be a child, if it limits them.
fn only_children(name: &str) -> Option<&'static [&'static str]> {
    Some(match name {
        "br" | "hr" | "img" | "area" => &[],
        "table" => &["caption", "col", "colgroup", "tbody", "tfoot", "thead", "tr"],
        "tbody" | "tfoot" | "thead" => &["tr"],
        "tr" => &["td", "th"],
        "ol" | "ul" => &["li"],
        "dl" => &["dd", "dt"],
        "map" => &["area"],
        _ => return None,
    })
}

fn only_parents(name: &str) -> Option<&'static [&'static str]> {
    Some(match name {
        "caption" | "colgroup" | "tbody" | "tfoot" | "thead" => &["table"],
        "col" => &["colgroup", "table"],
        "tr" => &["table", "tbody", "tfoot", "thead"],
        "td" | "th" => &["tr"],
        "li" => &["ol", "ul"],
        "dd" | "dt" => &["dl"],
        _ => return None,
    })
}

fn is_phrase(name: &str) -> bool {
    matches!(
        name,
        "a" | "abbr"
            | "acronym"
            | "b"
            | "bdo"
            | "big"
            | "cite"
            | "code"
            | "dfn"
            | "em"
            | "i"
            | "kbd"
            | "q"
            | "samp"
            | "small"
            | "strong"
            | "sub"
            | "sup"
            | "tt"
            | "var"
    )
}

fn takes_no_blocks(name: &str) -> bool {
    is_phrase(name) || matches!(name, "address" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "p" | "pre" | "span")
}

/// What is wrong with an element inside these, the nearest of which comes last.
fn misplacement(name: &str, open: &[&str]) -> Option<String> {
    let parent = *open.last()?;
    if only_children(parent).is_some_and(|children| !children.contains(&name))
        || only_parents(name).is_some_and(|parents| !parents.contains(&parent))
    {
        return Some(format!("XHTML does not allow <{name}> as a child of <{parent}>"));
    }
    let excludes_it = |outer: &&&str| {
        (BLOCKS.contains(&name) && takes_no_blocks(outer))
            || (matches!(name, "blockquote" | "p") && **outer == "p")
            || (name == "a" && **outer == "a")
    };
    let outer = open.iter().rev().take(NEAR).find(excludes_it)?;
    Some(format!("XHTML does not allow <{name}> inside <{outer}>"))
}

/// How far out to look, so that deep nesting costs no more than linear time.
const NEAR: usize = 64;

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn narrative(&mut self, site: &Site<'a, '_>, div: &'a str) {
        let (mut open, mut faults, mut links) = (Vec::new(), Vec::new(), Vec::new());
        markup::scan(div, &mut |token| match token {
            Token::Start(tag) => {
                faults.extend(misplacement(tag.name, &open));
                open.push(tag.name);
                links.extend(link_of(tag));
            }
            Token::End => drop(open.pop()),
            Token::Text => {
                let parent = open.last().filter(|parent| only_children(parent).is_some());
                faults.extend(parent.map(|parent| format!("XHTML does not allow text as a child of <{parent}>")));
            }
        });
        let mut faults = Vec::from_iter(faults.into_iter().map(|message| Fault { message, about: div }));
        for link in links {
            faults.extend(self.link_fault(site, link).map(|it| Fault { message: it.to_owned(), about: link.url }));
        }
        // `txt-1` says what is wrong with markup that the scan could not follow.
        if !faults.is_empty() && fhir_rules::xhtml::check_narrative(div).is_ok() {
            faults.sort_unstable();
            faults.dedup();
            for Fault { message, about } in faults.into_iter().take(10) {
                self.checker.report(Issue::error(site.path.location(), IssueKind::Narrative, message).about(about));
            }
        }
    }

    fn link_fault(&mut self, site: &Site<'a, '_>, Link { url, is_image }: Link<'_>) -> Option<&'static str> {
        let is_in_url = |character: char| character.is_alphanumeric() || "!#$%&'()*+,-./:;=?@[]_|~".contains(character);
        Some(match (url.strip_prefix('#'), uris::scheme(url)) {
            _ if url.is_empty() => "a link or an image has an empty URL",
            (_, Some("data")) if url.contains(',') => return None,
            (_, Some("data")) => "a `data:` URL has no data",
            _ if !url.chars().all(is_in_url) => "the URL of a link or an image has a character that must be escaped",
            (Some(id), _) if !id.is_empty() && !self.is_anchor(site, id) => {
                "a link or an image names an id that nothing has"
            }
            (_, Some("javascript" | "vbscript")) => "a narrative has no scripts, also not in a link",
            (_, Some("urn" | "cid")) if !is_image => "a link has a `urn:` or `cid:` URL, which a browser cannot follow",
            _ => return None,
        })
    }

    /// Whether something has this id in the outermost resource, which may be a Bundle. An element alone cannot tell.
    pub(super) fn is_anchor(&mut self, site: &Site<'a, '_>, id: &str) -> bool {
        let Some(top) = site.ancestors().map(|outer| outer.node).filter(|outer| outer.is_resource()).last() else {
            return true;
        };
        self.anchors.entry(top.identity()).or_insert_with(|| anchors(top)).contains(id)
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fault<'t> {
    message: String,
    /// The link, or else the whole narrative. Either may be patient data.
    about: &'t str,
}

#[derive(Clone, Copy)]
struct Link<'t> {
    url: &'t str,
    is_image: bool,
}

fn link_of(tag: Tag<'_>) -> Option<Link<'_>> {
    match tag.name {
        "a" => Some(Link { url: tag.attribute("href")?, is_image: false }),
        "img" => Some(Link { url: tag.attribute("src")?, is_image: true }),
        _ => None,
    }
}

fn anchors(resource: Node<'_>) -> HashSet<&str> {
    let mut ids = HashSet::new();
    descend(resource, &mut |node| {
        ids.extend(node.text_of("id"));
        let is_div = |text: &&str| {
            node.type_name() == Kind::Xhtml.name() || (matches!(node, Node::Raw(_)) && text.starts_with("<div"))
        };
        markup::scan(node.text().filter(is_div).unwrap_or_default(), &mut |token| {
            if let Token::Start(tag) = token {
                ids.extend([tag.attribute("id"), tag.attribute("name")].into_iter().flatten());
            }
        });
        true
    });
    ids
}
