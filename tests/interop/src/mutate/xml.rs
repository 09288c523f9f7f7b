//! Changes to XML, where the order of elements counts too.

use fastrand::Rng;

use super::{CHOICES, Change, Mutant, Pool, choice_stem};

pub fn mutate(text: &str, pool: &Pool, rng: &mut Rng) -> Option<Mutant> {
    let document = roxmltree::Document::parse(text).ok()?;
    let elements: Vec<_> = document.root_element().descendants().skip(1).filter(roxmltree::Node::is_element).collect();
    let element = rng.choice(elements)?;
    let (name, own) = (element.tag_name().name(), &text[element.range()]);
    let change = Change::any(rng);
    let (range, replacement) = match change {
        Change::Drop => (element.range(), String::new()),
        Change::Repeat => (element.range(), own.repeat(2)),
        Change::Retype => {
            (element.range(), own.replace(name, &format!("{}{}", choice_stem(name)?, rng.choice(CHOICES)?.0)))
        }
        Change::Reorder => {
            let next = element.next_sibling_element()?.range();
            (element.range().start..next.end, format!("{}{own}", &text[next]))
        }
        Change::Recode => {
            let attribute = element.attributes().next()?;
            let value = pool.recode(if attribute.name() == "url" { "url" } else { name }, attribute.value(), rng)?;
            (attribute.range_value(), value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;"))
        }
    };
    let mut copy = text.to_owned();
    copy.replace_range(range.clone(), &replacement);
    Some(Mutant { change: format!("{change:?} <{name}> at byte {}", range.start), text: copy })
}
