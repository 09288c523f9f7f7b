//! A Questionnaire, as the profile of QuestionnaireResponse that a completed response meets.
//!
//! Its items become slices by `linkId`, and go through the lowering of any other profile. What an ElementDefinition
//! cannot state, such as `enableWhen`, is left to one rule that holds the Questionnaire itself.

mod names;
mod options;
mod rows;
mod rule;

use std::collections::HashMap;

use self::rows::{Differential, ROOT};
use super::{Lowering, Unit, docs};
use crate::error::{Error, Result};
use crate::model::{Def, Field, Key, Struct};
use crate::structure::Element;

/// The enum of each question's options, if it has one, by the id of the question's slice.
type Questions = HashMap<String, Option<Key>>;

impl Lowering<'_> {
    pub(super) fn form(&mut self, unit: &mut Unit) -> Result<Def> {
        let definition = unit.definition.clone();
        let base = self.structures.of_type(ROOT).ok_or_else(|| Error::new("the core has no QuestionnaireResponse"))?;
        unit.feature = self.feature_of(&base.definition);
        let Differential { rows, questions } = Differential::of(&definition, self.library.fhir_version())?;
        let mut tree = Element::root_of(&base);
        let notes = self.structures.apply_rows(&definition, &mut tree, &Vec::from_iter(&rows))?;
        notes.iter().for_each(|note| unit.note(note));
        unit.ledger.enter(&mut tree);
        let (key, name) = (Key::of(&definition, ""), self.wanted_name(&definition));
        let mut def = self.profile_struct(unit, tree.clone(), key, name, ROOT, false);
        self.audit(unit, &tree, ROOT);
        def.rules.push(rule::of(unit));
        let questions = self.options(unit, &questions);
        make_form(&mut def, &questions);
        let canonical =
            definition.version.iter().fold(definition.url.clone(), |url, version| format!("{url}|{version}"));
        for (element, initial) in [("questionnaire", &*canonical), ("status", "completed")] {
            if let Some(field) = def.fields.iter_mut().find(|field| field.element == element) {
                (field.has_default, field.initial) = (true, Some(initial.to_owned()));
                field.doc.facts.push(format!("A builder starts with {}.", crate::model::inline_code(initial)));
            }
        }
        // It has no `url`, which a builder would put into `meta.profile`.
        def.doc = docs::of_definition(&definition, self.library.fhir_version());
        unit.place_warnings(&mut def);
        Ok(Def::Struct(Box::new(def)))
    }
}

/// Lets the setter of each question take its answer, and gives the question a way back to that.
fn make_form(holder: &mut Struct, questions: &Questions) {
    for field in holder.fields.iter_mut().filter(|field| field.has_default && field.slice.is_some()) {
        // An empty group is no answer to a required one.
        field.has_default = false;
        field.doc.facts.pop();
    }
    let options = questions.get(&*holder.key.part);
    for nested in &mut holder.nested {
        let Def::Struct(nested) = nested else { continue };
        make_form(nested, questions);
        if let Some(options) = options.filter(|_| nested.key.part.ends_with(".answer"))
            && let Some(value) = nested.fields.iter_mut().find(|field| field.element == "value")
        {
            value.options.clone_from(options);
            holder.answer_value = Some(Box::new(value.clone()));
            nested.wrapped = only_setter(&nested.fields, "value");
        }
    }
    if options.is_some() {
        holder.wrapped = only_setter(&holder.fields, "answer");
    }
}

/// The name of an element's field, if no other has to be set.
fn only_setter(fields: &[Field], element: &str) -> Option<String> {
    let (own, others): (Vec<_>, Vec<_>) = fields.iter().partition(|field| field.element == element);
    own.first().filter(|_| !others.iter().any(|field| field.needs_setter())).map(|field| field.name.clone())
}
