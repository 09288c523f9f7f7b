//! A QuestionnaireResponse against its Questionnaire, and a Questionnaire against those that it derives from.
//!
//! The Questionnaire may be typed or untyped JSON, so that a program needs no `Questionnaire` type to check responses.

mod answers;
mod derivation;
mod enablement;
mod limits;
mod logic;
mod model;
mod response;
mod value_sets;

use std::collections::HashMap;
use std::rc::Rc;

use fhir_rules::naming::unversioned;

use self::model::Form;
use self::response::Response;
use super::definitions::has_version;
use super::{Site, Walk};
use crate::check::Checker;
use crate::check::references::Scope;
use crate::issue::{IssueKind, Path};
use crate::table::{Node, Rule};
use crate::tree::Json;

/// The Questionnaires that a walk has met, by identity.
#[derive(Default)]
pub(super) struct Forms<'a>(HashMap<usize, Rc<Form<'a>>>);

impl<'a> Walk<'a, '_, '_> {
    pub(super) fn questionnaire_response(&mut self, site: &Site<'a, '_>) {
        let has_own_rule = |rules: &[Rule]| rules.iter().any(|rule| matches!(rule, Rule::Questionnaire(_)));
        if self.profiles.iter().any(|profile| has_own_rule(profile.table.rules)) {
            return;
        }
        let Some(inside) = self.definition_in(site, "questionnaire", "Questionnaire") else { return };
        let form = self.form(&inside);
        Response::new(self.checker, &form, site, false).check(site);
    }

    fn form(&mut self, inside: &Scope<'a>) -> Rc<Form<'a>> {
        let node = inside.resource.expect("the scope of a target has that target");
        let container = inside.root.unwrap_or(node);
        Rc::clone(self.forms.0.entry(node.identity()).or_insert_with(|| Rc::new(Form::new(node, container))))
    }
}

impl<'a> Checker<'a, '_> {
    /// The rule of a generated form. Its fields hold the types and the counts, and this holds the rest.
    #[inline(never)]
    pub(in crate::check) fn completed_form(
        &mut self,
        questionnaire: &'static Json,
        node: Node<'a>,
        scope: &Scope<'a>,
        path: &Path<'_>,
    ) {
        let questionnaire = Node::Raw(questionnaire);
        let site = Site { node, name: "", parent: None, scope: *scope, path: *path };
        if let (Some(named), Some(url)) = (site.first("questionnaire"), questionnaire.text_of("url")) {
            let canonical = named.node.text().unwrap_or_default();
            if unversioned(canonical) != url || !has_version(questionnaire, canonical) {
                let version = questionnaire.text_of("version").map(|it| format!("|{it}")).unwrap_or_default();
                self.error(&named.path, IssueKind::Questionnaire, format!("expected {url}{version}"), named.node);
            }
        }
        if let Some(status) = site.first("status").filter(|_| !response::is_completed(node)) {
            self.error(&status.path, IssueKind::Questionnaire, "expected `completed` or `amended`".into(), status.node);
        }
        Response::new(self, &Form::new(questionnaire, questionnaire), &site, true).check(&site);
    }
}
