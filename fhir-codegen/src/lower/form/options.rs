//! The enums of the options of questions.

use std::collections::HashSet;
use std::rc::Rc;

use super::rows::Question;
use super::{Lowering, Questions, Unit};
use crate::definition::{Definition, Kind};
use crate::document::Node;
use crate::model::Key;
use crate::names::pascal;
use crate::terminology::{Case, Concept, Expansion, ordinal};

impl Lowering<'_> {
    /// Questions that have the same options share an enum.
    pub(super) fn options(&mut self, unit: &Unit, questions: &[Question<'_>]) -> Questions {
        let mut keys = Questions::new();
        let mut lists: Vec<(Vec<Concept>, Vec<&Question<'_>>)> = Vec::new();
        for question in questions {
            let value_set = question.item.text("answerValueSet").filter(|_| question.is_closed);
            keys.insert(question.id.clone(), value_set.and_then(|url| self.enum_of_answers(unit, question, url)));
            let Some(concepts) = listed(question.item).filter(|_| value_set.is_none()) else { continue };
            match lists.iter_mut().find(|(known, _)| *known == concepts) {
                Some((_, users)) => users.push(question),
                None => lists.push((concepts, vec![question])),
            }
        }
        let mut taken = HashSet::new();
        for (concepts, users) in lists {
            let by_question = || format!("{}Option", pascal(&users[0].name));
            let wanted = if users.len() > 1 { by_options(&concepts) } else { None }.unwrap_or_else(by_question);
            let numbered = (1..).map(|number| if number == 1 { wanted.clone() } else { format!("{wanted}{number}") });
            let name = numbered.into_iter().find(|name| taken.insert(name.clone())).unwrap_or_default();
            let definition = Rc::new(self.value_set_of_options(&unit.definition, &name));
            let expansion = Expansion { definition, concepts, substitutions: Vec::new(), is_of_question: true };
            let key = self.enum_of(&unit.feature.group, Rc::new(expansion));
            keys.extend(users.iter().filter(|user| user.is_closed).map(|user| (user.id.clone(), Some(key.clone()))));
        }
        keys
    }

    fn enum_of_answers(&mut self, unit: &Unit, question: &Question<'_>, value_set: &str) -> Option<Key> {
        let is_coded = matches!(question.item.text("type"), Some("choice" | "coding"));
        let expansion = self.terminology.expand_for_rule(value_set).ok().filter(|it| is_coded && !it.is_table())?;
        Some(self.enum_of(&unit.feature.group, expansion))
    }

    /// Where two forms want one name, the end of this URL gives each its own.
    fn value_set_of_options(&self, form: &Definition, name: &str) -> Definition {
        let url = format!("{}#{}-{name}", form.url, self.wanted_name(form));
        Definition {
            kind: Kind::ValueSet,
            root: Node::default().with("url", Node::leaf(&url)).with("name", Node::leaf(name)).into(),
            url,
            version: form.version.clone(),
            file: form.file.clone(),
            origin: form.origin,
            package: form.package.clone(),
            notes: Vec::new(),
        }
    }
}

/// `None` unless the item has options, and all are codes or primitives of one type.
fn listed(item: &Node) -> Option<Vec<Concept>> {
    let (first_type, _) = item.one("answerOption")?.choice("value")?;
    let (mut concepts, mut seen) = (Vec::new(), HashSet::new());
    for option in item.all("answerOption") {
        let (_, value) = option.choice("value").filter(|(suffix, _)| *suffix == first_type)?;
        let (system, code) = (value.text("system").unwrap_or_default(), value.value.as_deref().or(value.text("code"))?);
        concepts.extend(seen.insert((system, code)).then(|| Concept {
            system: system.to_owned(),
            code: code.to_owned(),
            display: value.text("display").map(str::to_owned),
            english: None,
            definition: None,
            case: Case::Sensitive,
            parents: Vec::new(),
            ordinal: ordinal(option).or_else(|| ordinal(value)),
        }));
    }
    Some(concepts)
}

/// Such as `YesOrNo` or `NeverToAlways`.
fn by_options(concepts: &[Concept]) -> Option<String> {
    let name = |concept: &Concept| {
        let text = concept.display.as_deref().unwrap_or(&concept.code);
        Some(pascal(&deunicode::deunicode(text)))
            .filter(|name| text.starts_with(char::is_alphabetic) && name.len() <= 24)
    };
    match concepts {
        [first, last] => Some(format!("{}Or{}", name(first)?, name(last)?)),
        [first, .., last] => Some(format!("{}To{}", name(first)?, name(last)?)),
        _ => None,
    }
}
