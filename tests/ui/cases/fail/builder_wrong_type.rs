use fhir_profiles::prelude::*;
use fhir_profiles::uds_plus::v1_0_1::uds_plus_patient_reporting_parameters::ReportNames;
use fhir_profiles::{Ref, r4};

fn main() {
    let _ = ReportNames::builder().table3a("yes");
    let _ = r4::Patient::builder().birth_date(1980);
    let _ = r4::Patient::builder().id(17);
    let _ = r4::Patient::builder().add_name(Ref::<r4::Patient>::new("17"));
}

fn an_accessor_for_a_type_that_the_choice_lacks(patient: r4::Patient) {
    let _ = patient.deceased.as_quantity();
}
