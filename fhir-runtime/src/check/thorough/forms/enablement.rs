//! Whether an item is enabled.

use std::cmp::Ordering;
use std::collections::HashMap;

use fhir_rules::{Evaluator, Expression};

use super::Site;
use super::logic::{all, any};
use super::model::{Item, SDC, Typed, is_true};
use super::response::Response;
use crate::check::range::compare;
use crate::table::Node;

const EXPRESSION: &str = "enableWhenExpression";

/// An item of the response that the check is inside of.
#[derive(Clone, Copy)]
pub(super) struct Ancestor<'a> {
    /// That of its definition.
    pub index: usize,
    pub item: Node<'a>,
    /// What has the nested items: a group itself, or one answer of a question.
    pub holder: Node<'a>,
}

/// An item or an answer. A nested struct may have the address of the one around it, so that alone does not tell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    identity: usize,
    definition: usize,
    is_question: bool,
}

/// What has been worked out for one response.
#[derive(Default)]
pub(super) struct Conditions<'a> {
    /// The values of the answers in a part, by `linkId`.
    answers: HashMap<Part, HashMap<&'a str, Vec<Typed<'a>>>>,
    /// By the identity of a condition, and the part whose answers it reads.
    verdicts: HashMap<(usize, Part), Option<bool>>,
    /// By the index of the item.
    expressions: HashMap<usize, Option<bool>>,
}

impl Item<'_> {
    pub fn has_condition(&self) -> bool {
        self.node.first("enableWhen").is_some() || self.has_extension(SDC, EXPRESSION)
    }
}

impl<'a> Response<'a, '_, '_> {
    /// `index` is a child of the innermost ancestor. It warns at `site` if there is no telling.
    pub fn is_enabled(&mut self, index: usize, site: &Site<'a, '_>) -> Option<bool> {
        let item = &self.form.items[index];
        let verdict = if item.has_extension(SDC, EXPRESSION) {
            self.by_expression(index)
        } else {
            let verdicts = Vec::from_iter(item.node.child("enableWhen").map(|condition| self.holds(condition)));
            let is_any = item.node.text_of("enableBehavior") == Some("any") && !verdicts.is_empty();
            if is_any { any(verdicts.into_iter()) } else { all(verdicts.into_iter()) }
        };
        if verdict.is_none() {
            let message = format!("whether the item `{}` is enabled could not be decided", item.link_id);
            self.checker.undecided(&site.path, message);
        }
        verdict
    }

    /// As in HL7's validator, it is evaluated on the whole response. A variable leaves it undecided.
    fn by_expression(&mut self, index: usize) -> Option<bool> {
        let (item, root, checker) = (&self.form.items[index], self.root, &*self.checker);
        *self.conditions.expressions.entry(index).or_insert_with(|| {
            let stated = item.extension(SDC, EXPRESSION)?.node;
            let text = stated.text_of("expression").filter(|_| stated.text_of("language") == Some("text/fhirpath"))?;
            let (expression, steps) = (Expression::parse(text).ok()?, &checker.run.steps);
            let mut evaluator = Evaluator::default();
            evaluator.allow_steps(checker.mode.max_steps.saturating_sub(steps.get()));
            let results = crate::check::evaluate(&mut evaluator, &expression, root);
            steps.set(steps.get().saturating_add(evaluator.steps()));
            match &results.ok()?[..] {
                [] => Some(false),
                [only] => Some(!(only.type_name().eq_ignore_ascii_case("boolean") && only.to_string() == "false")),
                _ => None,
            }
        })
    }

    /// The answers that count are those in the innermost item around both the condition and its question.
    fn holds(&mut self, condition: Node<'a>) -> Option<bool> {
        let (form, link_id) = (self.form, condition.text_of("question")?);
        let question = form.find(link_id)?;
        let around = self.ancestors.iter().rfind(|it| (it.index..form.items[it.index].end).contains(&question))?;
        let is_question = around.index == question;
        let start = if is_question { around.item } else { around.holder };
        let part = Part { identity: start.identity(), definition: around.index, is_question };
        let Conditions { answers, verdicts, .. } = &mut self.conditions;
        *verdicts.entry((condition.identity(), part)).or_insert_with(|| {
            let answers = answers.entry(part).or_insert_with(|| {
                let mut found = HashMap::new();
                collect(start, &mut found);
                found
            });
            judge(condition, answers.get(link_id).map_or(&[], Vec::as_slice))
        })
    }
}

fn collect<'a>(holder: Node<'a>, found: &mut HashMap<&'a str, Vec<Typed<'a>>>) {
    for answer in holder.child("answer") {
        if let Some((link_id, value)) = holder.text_of("linkId").zip(Typed::of(answer, "value")) {
            found.entry(link_id).or_default().push(value);
        }
        collect(answer, found);
    }
    holder.child("item").for_each(|item| collect(item, found));
}

/// R4's text for `!=` would enable an item whose question has no answer. HL7's validator follows R5's, and so does this.
fn judge(condition: Node<'_>, answers: &[Typed<'_>]) -> Option<bool> {
    let (operator, wanted) = (condition.text_of("operator")?, Typed::of(condition, "answer")?);
    if operator == "exists" {
        return wanted.is("boolean").then(|| is_true(Some(wanted.node)) != answers.is_empty());
    }
    let meets = |answer: &Typed<'_>| match operator {
        "=" => is_equal(*answer, wanted),
        "!=" => is_equal(*answer, wanted).map(|is_equal| !is_equal),
        _ => compare(answer.node, wanted.node).map(|order| match order {
            Ordering::Less => operator.contains('<'),
            Ordering::Equal => operator.contains('='),
            Ordering::Greater => operator.contains('>'),
        }),
    };
    any(answers.iter().map(meets))
}

fn is_equal(answer: Typed<'_>, wanted: Typed<'_>) -> Option<bool> {
    let is_ordered =
        |value: Typed<'_>| ["integer", "decimal", "date", "dateTime", "Quantity"].iter().any(|it| value.is(it));
    let (ours, theirs) = (answer.node, wanted.node);
    if is_ordered(answer) && is_ordered(wanted) {
        compare(ours, theirs).map(Ordering::is_eq)
    } else if answer.is("Coding") && wanted.is("Coding") && theirs.first("system").is_none() {
        // A condition may leave the system out.
        Some(ours.text_of("code") == theirs.text_of("code"))
    } else {
        Some(answer.key()? == wanted.key()?)
    }
}
