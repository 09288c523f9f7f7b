use fhir_profiles::prelude::*;
use fhir_profiles::r4::operation_outcome::Issue;
use fhir_profiles::r4::{Bundle, Coding, Identifier, OperationOutcome, Period};

fn a_vec_for_a_bounded_list(issues: Vec<Issue>) {
    let _ = OperationOutcome::builder().issue(issues);
}

fn text_for_a_code_enum() {
    let _ = Bundle::builder().r#type("collection");
}

fn a_builder_that_is_not_built() {
    let _ = Identifier::builder().period(Period::builder());
}

fn a_result_without_its_question_mark() {
    let _ = Identifier::builder().period(Period::builder().build());
}

fn one_item_for_a_list(issue: Issue) {
    let _ = OperationOutcome::builder().issue(issue);
}

fn a_misspelled_setter() {
    let _ = Coding::builder().userSelected(true).build().unwrap().to_json();
}

fn main() {}
