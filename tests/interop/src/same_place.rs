//! Whether an error of ours and one of the validator's are about the same element.

use crate::classes::Classified;
use crate::hapi::Finding;

pub fn share_a_place<'a>(mut ours: impl Iterator<Item = &'a Finding>, theirs: &[Classified]) -> bool {
    ours.any(|ours| theirs.iter().any(|theirs| is_same_place(ours, &theirs.finding)))
}

fn is_same_place(ours: &Finding, theirs: &Finding) -> bool {
    let (our_steps, mut their_steps) = (steps(&ours.location), steps(&theirs.location));
    let names_it = |step: &Step| {
        let mut words = theirs.message.split(|c: char| !c.is_alphanumeric());
        words.any(|word| word == step.name || word == step.key)
    };
    if theirs.id == "exception" {
        // Its reader of XML throws on some faults, and then names the element but no place.
        return our_steps.len() > 1 && our_steps.last().is_some_and(names_it);
    }
    if let (true, Some(last)) = (theirs.id.ends_with("OutOfOrder"), their_steps.last_mut()) {
        // Either of two items that have changed places can be blamed.
        last.index = None;
    }
    if !our_steps.iter().zip(&their_steps).all(|(ours, theirs)| ours.is(theirs)) {
        return false;
    }
    match our_steps.get(their_steps.len()..) {
        // We report a fixed value or a pattern as a whole.
        None => matches!(&*ours.id, "fixed" | "pattern"),
        Some([]) => true,
        // It reports many faults at the element that holds them. The resource holds all, so there it must name the child.
        Some([child]) => their_steps.len() > 1 || names_it(child),
        Some([coding, _]) => coding.name == "coding",
        Some(_) => false,
    }
}

struct Step {
    name: String,
    /// The name as JSON and XML have it, which for a choice ends in its type.
    key: String,
    index: Option<usize>,
}

impl Step {
    fn is(&self, other: &Self) -> bool {
        let is_same_item = self.index.zip(other.index).is_none_or(|(one, other)| one == other);
        is_same_item && (self.name == other.name || self.key.eq_ignore_ascii_case(&other.key))
    }
}

/// The validator names each nested resource in a comment, and its reader of XML gives an XPath without indices.
fn steps(location: &str) -> Vec<Step> {
    let outside_comments = location.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, after)| after));
    let path = outside_comments.collect::<String>().replace("/f:", ".");
    let mut steps: Vec<Step> = Vec::new();
    for part in path.split('.').filter(|part| !part.is_empty()) {
        match (part.strip_prefix("ofType("), steps.last_mut()) {
            (Some(type_name), Some(choice)) => choice.key += type_name.trim_end_matches(')'),
            // An XPath has a step for the type of a nested resource.
            (None, Some(_)) if part.starts_with(char::is_uppercase) => {}
            _ => {
                let (name, index) = part.split_once('[').unwrap_or((part, ""));
                steps.push(Step {
                    name: name.into(),
                    key: name.into(),
                    index: index.trim_end_matches(']').parse().ok(),
                });
            }
        }
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_agree_only_at_one_element() {
        let finding = |id: &str, location: &str, message: &str| Finding {
            id: id.to_owned(),
            location: location.to_owned(),
            message: message.to_owned(),
        };
        for (ours, id, theirs, message, is_same) in [
            ("A.value.ofType(Period).unit", "none", "/f:A/f:valuePeriod", "", true),
            ("A.value.ofType(Period)", "none", "A.value[x]", "", true),
            ("A.b[0].coding[0].code", "none", "A.b[0]", "", true),
            ("A.b[0].coding[0].code", "none", "A.b[1]", "", false),
            ("A.b.c.d", "none", "A.b", "", false),
            ("A.b", "none", "A", "A.b: minimum required = 1", true),
            ("A.b", "none", "A", "A.c: minimum required = 1", false),
            ("A", "none", "A.b", "", false),
            ("A.b", "exception", "", "more than one present (b)", true),
            ("A.b", "exception", "", "NullPointerException", false),
        ] {
            assert_eq!(
                is_same_place(&finding("rule", ours, ""), &finding(id, theirs, message)),
                is_same,
                "{ours} {theirs}"
            );
        }
    }
}
