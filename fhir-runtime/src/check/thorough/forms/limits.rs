//! What the core's and SDC's extensions demand of an answer: ranges, lengths, patterns, units and attachments.

use std::cmp::Ordering;

use super::Site;
use super::model::{CORE, Item, SDC, Typed, count};
use super::response::Response;
use crate::check::range::compare;
use crate::table::Node;
use crate::value::primitive::scalar_text;

impl<'a> Response<'a, '_, '_> {
    pub fn limits(&mut self, question: &Item<'a>, value: Typed<'a>, site: &Site<'a, '_>) {
        if value.is("Attachment") {
            return self.attachment(question, site);
        }
        let number = if value.is("Quantity") { value.node.first("value") } else { Some(value.node) };
        if let Some((number, scalar)) = number.and_then(|number| Some((number, number.scalar()?))) {
            self.text_limits(question, &scalar_text(scalar), site);
            let bounds = [("minValue", "minQuantity", Ordering::Less), ("maxValue", "maxQuantity", Ordering::Greater)];
            for (of_core, of_sdc, beyond) in bounds {
                let limits = question.extensions(CORE, of_core).chain(question.extensions(SDC, of_sdc));
                match Vec::from_iter(limits)[..] {
                    [] if question.has_extension(CORE, of_core) => self.computed_limit(of_core, site),
                    ref limits => limits.iter().for_each(|limit| self.bound(*limit, beyond, number, site)),
                }
            }
        }
        if value.is("Quantity") {
            self.unit(question, site);
        }
    }

    fn text_limits(&mut self, question: &Item<'a>, text: &str, site: &Site<'a, '_>) {
        let length = text.chars().count();
        if let Some(most) = question.node.first("maxLength").and_then(count).filter(|most| length > *most) {
            self.fault(site, format!("expected at most {most} characters"));
        }
        if let Some(least) = question.count("minLength").filter(|least| length < *least) {
            self.fault(site, format!("expected at least {least} characters"));
        }
        let is_number = matches!(question.kind, "decimal" | "quantity");
        if let Some(most) = question.count("maxDecimalPlaces").filter(|most| is_number && decimal_places(text) > *most)
        {
            self.fault(site, format!("expected at most {most} decimal places"));
        }
        if let Some(regex) = question.extension(CORE, "regex").and_then(|regex| regex.node.text()) {
            match question.pattern(regex).and_then(|pattern| pattern.is_match(text)) {
                Some(true) => {}
                Some(false) => self.fault(site, format!("expected a match for `{regex}`")),
                None => self.checker.undecided(&site.path, format!("`{regex}` is invalid, or needs `full-regex`")),
            }
        }
    }

    /// `number` is the answer, or the value of a quantity.
    fn bound(&mut self, limit: Typed<'a>, beyond: Ordering, number: Node<'a>, site: &Site<'a, '_>) {
        let (side, limit) = (if beyond.is_lt() { "least" } else { "most" }, limit.node);
        let amount = limit.first("value").unwrap_or(limit);
        let Some(scalar) = amount.scalar() else { return self.computed_limit("limit", site) };
        let unit = limit.text_of("code").or(limit.text_of("unit"));
        let text = format!("{}{}", scalar_text(scalar), unit.map(|unit| format!(" {unit}")).unwrap_or_default());
        let is_quantity = site.node.type_name() == "Quantity";
        let order = if unit.is_some() && is_quantity { compare(site.node, limit) } else { compare(number, amount) };
        match order {
            Some(order) if order == beyond => self.fault(site, format!("expected at {side} {text}")),
            Some(_) => {}
            None if unit.is_some() && is_quantity => {
                self.fault(site, format!("expected a unit that can be compared with the limit {text}"));
            }
            None => self.checker.undecided(&site.path, format!("it is open whether it is at {side} {text}")),
        }
    }

    fn computed_limit(&mut self, name: &str, site: &Site<'a, '_>) {
        self.checker.undecided(&site.path, format!("the Questionnaire's `{name}` is computed, and is not checked"));
    }

    fn unit(&mut self, question: &Item<'a>, site: &Site<'a, '_>) {
        let (quantity, openness) = (site.node, question.extension(SDC, "unitOpen").and_then(|it| it.node.text()));
        if openness == Some("optionsOrType") || (openness == Some("optionsOrString") && !site.has("code")) {
            return;
        }
        let is_it = |option: &Node<'_>| match option.text_of("code") {
            Some(code) => {
                let is_of_system = option.text_of("system").is_none_or(|it| Some(it) == quantity.text_of("system"));
                is_of_system && Some(code) == quantity.text_of("code")
            }
            None => option.text_of("display") == quantity.text_of("unit"),
        };
        let options = Vec::from_iter(question.extensions(CORE, "questionnaire-unitOption").map(|it| it.node));
        if !options.is_empty() && !options.iter().any(is_it) {
            let names = Vec::from_iter(options.iter().filter_map(|it| it.text_of("code").or(it.text_of("display"))));
            self.fault(site, format!("expected one of the units {}", names.join(", ")));
        }
        if let Some(value_set) = question.extension(CORE, "questionnaire-unitValueSet").and_then(|it| it.node.text()) {
            self.code(value_set, site);
        }
    }

    fn attachment(&mut self, question: &Item<'a>, site: &Site<'a, '_>) {
        let allowed = Vec::from_iter(question.extensions(CORE, "mimeType").filter_map(|it| it.node.text()));
        let is_allowed = |stated: &str| allowed.iter().any(|allowed| is_of_media_type(stated, allowed));
        if !allowed.is_empty() && !site.text("contentType").is_some_and(is_allowed) {
            self.fault(site, format!("expected the content type {}", allowed.join(" or ")));
        }
        let digits = |data: &str| data.bytes().filter(|byte| byte.is_ascii_graphic() && *byte != b'=').count();
        let size = site.text("data").map(|data| digits(data) * 3 / 4).or_else(|| count(site.node.first("size")?));
        if let Some(most) = question.count("maxSize").filter(|most| size.is_some_and(|size| size > *most)) {
            self.fault(site, format!("expected at most {most} bytes"));
        }
    }
}

/// `allowed` may be `image/*`. Parameters of `stated` do not count.
fn is_of_media_type(stated: &str, allowed: &str) -> bool {
    let (stated, allowed) = (stated.to_ascii_lowercase(), allowed.to_ascii_lowercase());
    match allowed.strip_suffix('*') {
        Some(start) => start == "*/" || stated.starts_with(start),
        None => stated == allowed || stated.split(';').next().map(str::trim) == Some(&allowed),
    }
}

/// As written, so `1.50` has two and `15e-1` has one.
fn decimal_places(text: &str) -> usize {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    places.saturating_add_signed(exponent.parse::<isize>().unwrap_or(0).saturating_neg())
}
