//! The items of a response: their place, order and number.

use std::cmp::Ordering;
use std::collections::HashMap;

use super::enablement::{Ancestor, Conditions};
use super::model::{CORE, Form, Item};
use super::{Checker, Site};
use crate::check::range::compare;
use crate::issue::{Issue, IssueKind};
use crate::table::Node;

/// Extensions of an item that constrain its answers with expressions, which are not evaluated.
const CONSTRAINTS: [&str; 2] = ["questionnaire-constraint", "targetConstraint"];

/// One check of one response.
pub(super) struct Response<'a, 'c, 'r> {
    pub checker: &'r mut Checker<'a, 'c>,
    pub form: &'r Form<'a>,
    pub root: Node<'a>,
    /// The items around the place that is being checked, from the response inwards.
    pub ancestors: Vec<Ancestor<'a>>,
    pub conditions: Conditions<'a>,
    /// It is being held to a generated form, whose fields report wrong types and counts themselves.
    pub is_typed: bool,
    is_completed: bool,
}

pub(super) fn is_completed(response: Node<'_>) -> bool {
    matches!(response.text_of("status"), Some("completed" | "amended"))
}

impl<'a, 'c, 'r> Response<'a, 'c, 'r> {
    pub fn new(checker: &'r mut Checker<'a, 'c>, form: &'r Form<'a>, site: &Site<'a, '_>, is_typed: bool) -> Self {
        Self {
            checker,
            form,
            root: site.node,
            ancestors: Vec::new(),
            conditions: Conditions::default(),
            is_typed,
            is_completed: is_completed(site.node),
        }
    }

    pub fn check(mut self, response: &Site<'a, '_>) {
        self.period(response);
        self.constraints(&self.form.items[0], response);
        self.children(0, response.node, response);
    }

    fn period(&mut self, response: &Site<'a, '_>) {
        let period = self.form.items[0].node.first("effectivePeriod");
        let Some((authored, period)) = response.first("authored").zip(period) else { return };
        let is_beyond = |name, order| period.first(name).and_then(|end| compare(authored.node, end)) == Some(order);
        if is_beyond("start", Ordering::Less) || is_beyond("end", Ordering::Greater) {
            self.warn(&authored, "it is outside the Questionnaire's `effectivePeriod`".to_owned());
        }
    }

    /// The items in `holder`, which is the response, a group, or an answer of the question `item`.
    pub fn children(&mut self, parent: usize, item: Node<'a>, holder: &Site<'a, '_>) {
        let form = self.form;
        self.ancestors.push(Ancestor { index: parent, item, holder: holder.node });
        let (mut counts, mut latest) = (HashMap::<usize, usize>::new(), 0);
        for child in holder.all("item") {
            let Some(index) = self.definition_of(parent, &child) else { continue };
            let definition = &form.items[index];
            if index < latest {
                let (this, later) = (definition.link_id, form.items[latest].link_id);
                self.fault(&child, format!("the Questionnaire has `{this}` before `{later}`"));
            }
            latest = index;
            let count = *counts.entry(index).and_modify(|count| *count += 1).or_insert(1);
            if count == 2 && !definition.repeats && !(self.is_typed && definition.kind != "display") {
                self.fault(&child, format!("the item `{}` does not repeat", definition.link_id));
            }
            self.item(index, &child);
        }
        for &index in form.items[parent].required_children.iter().filter(|index| !counts.contains_key(index)) {
            let definition = &form.items[index];
            if !self.has_required_field(definition) && self.is_enabled(index, holder) == Some(true) {
                self.incomplete(holder, format!("the required item `{}` is missing", definition.link_id));
            }
        }
        let mut groups = Vec::from_iter(counts.into_iter().filter(|(index, _)| form.items[*index].kind == "group"));
        groups.sort_unstable();
        groups.into_iter().for_each(|(index, count)| self.occurrences(index, count, "groups", holder));
        self.ancestors.pop();
    }

    fn definition_of(&mut self, parent: usize, item: &Site<'a, '_>) -> Option<usize> {
        let link_id = item.first("linkId")?;
        let text = link_id.node.text()?;
        let found = self.form.child(parent, text);
        // A generated form takes other items than those of its fields only where it has text to display.
        if found.is_none() && (!self.is_typed || self.form.items[parent].has_display_child) {
            let message = match self.form.find(text) {
                Some(_) => "the Questionnaire has this item in another place",
                None => "the Questionnaire has no item with this `linkId`",
            };
            self.fault(&link_id, message.to_owned());
        }
        found
    }

    fn item(&mut self, index: usize, site: &Site<'a, '_>) {
        let definition = &self.form.items[index];
        let (link_id, has_items, has_answers) = (definition.link_id, site.has("item"), site.has("answer"));
        self.text(definition, site);
        self.constraints(definition, site);
        if (has_items || has_answers) && self.is_enabled(index, site) == Some(false) {
            self.fault(site, format!("the item `{link_id}` is not enabled, so it has no answers"));
        }
        // A generated form has no field for what its kind of item lacks.
        let is_judged = !self.is_typed || definition.kind == "display";
        match definition.kind {
            "display" if has_items || has_answers => self.fault(site, format!("`{link_id}` is only text to display")),
            "display" => {}
            "group" => {
                if has_answers && is_judged {
                    self.fault(site, format!("`{link_id}` is a group, which has items and no answer"));
                }
                if !has_items && definition.is_required && self.is_enabled(index, site) == Some(true) {
                    self.incomplete(site, format!("the required group `{link_id}` has no items"));
                }
                self.children(index, site.node, site);
            }
            _ => {
                if has_items && is_judged {
                    self.fault(site, format!("`{link_id}` is a question, whose items belong inside its answer"));
                }
                self.question(index, site);
            }
        }
    }

    fn question(&mut self, index: usize, site: &Site<'a, '_>) {
        let (definition, answers) = (&self.form.items[index], site.all("answer"));
        let link_id = definition.link_id;
        if let [_, second, ..] = &answers[..]
            && !definition.repeats
            && !self.is_typed
        {
            self.fault(second, format!("the question `{link_id}` takes one answer"));
        }
        if definition.is_required
            && answers.is_empty()
            && !self.has_required_field(definition)
            && self.is_enabled(index, site) == Some(true)
        {
            self.incomplete(site, format!("the required question `{link_id}` has no answer"));
        }
        self.occurrences(index, answers.len(), "answers", site);
        for answer in &answers {
            self.answer(definition, answer, answers.len());
            self.children(index, site.node, answer);
        }
    }

    fn occurrences(&mut self, index: usize, found: usize, what: &str, site: &Site<'a, '_>) {
        let definition = &self.form.items[index];
        let link_id = definition.link_id;
        if let Some(most) = definition.count("questionnaire-maxOccurs").filter(|most| found > *most) {
            self.fault(site, format!("expected at most {most} {what} for `{link_id}`, found {found}"));
        }
        if let Some(least) = definition.count("questionnaire-minOccurs").filter(|least| found < *least)
            && self.is_enabled(index, site) == Some(true)
        {
            self.incomplete(site, format!("expected at least {least} {what} for `{link_id}`, found {found}"));
        }
    }

    fn text(&mut self, definition: &Item<'a>, site: &Site<'a, '_>) {
        let Some(text) = site.first("text") else { return };
        if text.node.text().is_none_or(|text| Some(text) == definition.node.text_of("text")) {
            return;
        }
        let message = format!("expected the text that the Questionnaire has for `{}`", definition.link_id);
        let language = self.root.text_of("language");
        // It may be a translation.
        if language.is_some() && language != self.form.items[0].node.text_of("language") {
            self.warn(&text, message);
        } else {
            self.fault(&text, message);
        }
    }

    fn constraints(&mut self, definition: &Item<'a>, site: &Site<'a, '_>) {
        for name in CONSTRAINTS.into_iter().filter(|name| definition.has_extension(CORE, name)) {
            self.checker.undecided(&site.path, format!("the Questionnaire's extension `{name}` is not checked"));
        }
    }

    /// Whether the type of a generated form demands the item.
    fn has_required_field(&self, definition: &Item<'a>) -> bool {
        self.is_typed && !definition.has_condition()
    }

    /// A message may quote the Questionnaire, and not the response.
    #[cold]
    pub fn fault(&mut self, site: &Site<'a, '_>, message: String) {
        self.checker.error(&site.path, IssueKind::Questionnaire, message, site.node);
    }

    #[cold]
    pub fn warn(&mut self, site: &Site<'a, '_>, message: String) {
        if self.checker.mode.warnings {
            self.checker.report(Issue::error(site.path.location(), IssueKind::Questionnaire, message).warning());
        }
    }

    /// What a response may still lack while it is in progress.
    fn incomplete(&mut self, site: &Site<'a, '_>, message: String) {
        if self.is_completed { self.fault(site, message) } else { self.warn(site, message) }
    }
}
