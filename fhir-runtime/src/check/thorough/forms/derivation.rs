//! A Questionnaire against those that it extends or complies with.

use super::model::{CORE, Form, Item, Typed, count, extensions, is_true};
use super::{Site, Walk};
use crate::issue::IssueKind;

impl<'a> Walk<'a, '_, '_> {
    pub(in crate::check::thorough) fn derived_questionnaire(&mut self, questionnaire: &Site<'a, '_>) {
        for parent in questionnaire.all("derivedFrom") {
            let manner = extensions(parent.node, CORE, "questionnaire-derivationType").next();
            let Some(manner @ ("extends" | "compliesWith")) = manner.and_then(|it| it.first("value")?.text_of("code"))
            else {
                continue;
            };
            if let Some(inside) = self.definition_at(&parent, "Questionnaire") {
                let form = self.form(&inside);
                self.derived_items(questionnaire, &form, manner == "extends");
            }
        }
    }

    fn derived_items(&mut self, holder: &Site<'a, '_>, parent: &Form<'a>, may_add: bool) {
        for item in holder.all("item") {
            match item.text("linkId").and_then(|link_id| parent.find(link_id)) {
                Some(index) => self.derived_item(&item, &parent.items[index]),
                None if may_add => {}
                None => self.loosens(&item, "linkId", "has no such item"),
            }
            self.derived_items(&item, parent, may_add);
        }
    }

    fn derived_item(&mut self, item: &Site<'a, '_>, parent: &Item<'a>) {
        if item.text("type").is_some_and(|kind| kind != parent.kind) {
            self.loosens(item, "type", &format!("gives this item the type `{}`", parent.kind));
        }
        if is_true(item.node.first("repeats")) && !parent.repeats {
            self.loosens(item, "repeats", "does not let this item repeat");
        }
        if parent.is_required && item.has("required") && !is_true(item.node.first("required")) {
            self.loosens(item, "required", "requires this item");
        }
        if let Some(most) = parent.node.first("maxLength").and_then(count)
            && item.node.first("maxLength").and_then(count).is_none_or(|length| length > most)
        {
            self.loosens(item, "maxLength", &format!("allows at most {most} characters"));
        }
        let (options, allowed) = (item.all("answerOption"), parent.options());
        if !allowed.is_empty() && options.is_empty() {
            self.loosens(item, "answerValueSet", "lists the options of this item");
        } else if parent.node.first("answerValueSet").is_some() && !options.is_empty() {
            self.loosens(item, "answerOption", "takes the options of this item from a value set");
        }
        for option in options.iter().filter(|_| !allowed.is_empty()) {
            if Typed::of(option.node, "value").and_then(Typed::key).is_some_and(|key| !allowed.contains_key(&key)) {
                self.loosens(option, "value", "has no such option");
            }
        }
    }

    fn loosens(&mut self, site: &Site<'a, '_>, name: &str, parent_says: &str) {
        let message = format!("the Questionnaire that it derives from {parent_says}");
        self.fault_in(site, name, IssueKind::Definition, &message);
    }
}
