use fhir_profiles::prelude::*;
use fhir_profiles::r4::codes::BundleType;
use fhir_profiles::r4::operation_outcome::Issue;
use fhir_profiles::r4::{Bundle, Coding, Identifier, Meta, OperationOutcome, Period};

fn an_option_for_a_required_field(kind: Option<BundleType>) {
    let _ = Bundle::builder().r#type(kind);
}

fn text_for_a_coding() {
    let _ = Meta::builder().add_tag("urgent");
}

fn text_for_a_code_enum() {
    let _ = Bundle::builder().r#type("collection");
}

fn a_builder_that_lacks_a_field() {
    let _ = OperationOutcome::builder().add_issue(Issue::builder());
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
