//! The value of one answer: its type, and the options that it must be among.

use fhir_rules::naming::unversioned;

use super::Site;
use super::model::{CORE, Item, SDC, Typed};
use super::response::Response;
use crate::check::conformance::conforms;
use crate::check::references::stated_type;
use crate::check::{Definitions, Structure};

/// What R4's `choice` takes, since its options may be of any of these.
const OF_CHOICES: &[&str] = &["Coding", "string", "integer", "date", "time", "Reference"];

impl Item<'_> {
    /// Empty for a kind of item that is not known.
    fn types(&self) -> &'static [&'static str] {
        match self.kind {
            "boolean" => &["boolean"],
            "decimal" => &["decimal"],
            "integer" => &["integer"],
            "date" => &["date"],
            "dateTime" => &["dateTime"],
            "time" => &["time"],
            "string" | "text" => &["string"],
            "url" => &["uri"],
            "attachment" => &["Attachment"],
            "reference" => &["Reference"],
            "quantity" => &["Quantity"],
            "choice" | "open-choice" | "coding" => OF_CHOICES,
            _ => &[],
        }
    }

    fn takes_free_text(&self) -> bool {
        self.kind == "open-choice" || self.node.text_of("answerConstraint") == Some("optionsOrString")
    }
}

impl<'a> Response<'a, '_, '_> {
    /// `count` is the number of answers that its question has.
    pub fn answer(&mut self, question: &Item<'a>, answer: &Site<'a, '_>, count: usize) {
        let Some((site, value)) = answer.first("value").zip(Typed::of(answer.node, "value")) else { return };
        let (types, is_free_text) = (question.types(), value.is("string") && question.takes_free_text());
        if !is_free_text && !types.is_empty() && !types.iter().any(|name| value.is(name)) {
            if !self.is_typed {
                self.fault(&site, format!("the question `{}` takes {}", question.link_id, types.join(" or ")));
            }
            return;
        }
        let is_open = is_free_text || question.node.text_of("answerConstraint") == Some("optionsOrType");
        self.option(question, value, &site, count, is_open);
        self.limits(question, value, &site);
        if value.is("Reference") {
            self.reference(question, &site);
        }
    }

    fn option(&mut self, question: &Item<'a>, value: Typed<'a>, site: &Site<'a, '_>, count: usize, is_open: bool) {
        let (link_id, options) = (question.link_id, question.options());
        let Some(key) = value.key() else { return };
        match options.get(&key) {
            Some(option) if option.is_exclusive && count > 1 => {
                self.fault(site, format!("this option of `{link_id}` excludes all others"));
            }
            Some(_) => {}
            None if is_open => {}
            None if !options.is_empty() => self.fault(site, format!("expected one of the options of `{link_id}`")),
            None => match question.node.text_of("answerValueSet") {
                Some(value_set) if value.is("Coding") || value.is("string") => self.code(value_set, site),
                Some(value_set) => self.fault(site, format!("expected a code of {value_set}")),
                None if question.has_extension(SDC, "answerExpression") => {
                    self.checker.undecided(&site.path, format!("an expression gives the options of `{link_id}`"));
                }
                None => {}
            },
        }
    }

    fn reference(&mut self, question: &Item<'a>, site: &Site<'a, '_>) {
        let texts = |name| Vec::from_iter(question.extensions(CORE, name).filter_map(|it| it.node.text()));
        let (types, urls) = (texts("questionnaire-referenceResource"), texts("questionnaire-referenceProfile"));
        if types.is_empty() && urls.is_empty() {
            return;
        }
        let (run, mode) = (self.checker.run, self.checker.mode);
        let inside = run.resolve_node(site.node, &site.scope);
        let target = inside.and_then(|inside| inside.resource);
        let type_name = target.map(|target| target.type_name()).or_else(|| stated_type(site.node));
        if !types.is_empty() && type_name.is_some_and(|name| !types.contains(&name)) {
            return self.fault(site, format!("expected a reference to {}", types.join(", ")));
        }
        let profiles: Option<Vec<Structure>> = urls.iter().map(|url| run.sources.structure(unversioned(url))).collect();
        match (profiles, inside.zip(target)) {
            _ if urls.is_empty() && type_name.is_some() => {}
            (Some(profiles), Some((inside, target))) => {
                if !profiles.iter().any(|profile| conforms(run, mode, target, profile.0, &inside)) {
                    self.fault(site, format!("expected its target to conform to {}", urls.join(" or ")));
                }
            }
            _ => {
                let wanted = [types, urls].concat().join(" or ");
                self.checker.undecided(&site.path, format!("its target is not available to hold against {wanted}"));
            }
        }
    }
}
