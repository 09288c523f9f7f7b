use fhir_profiles::uds_plus::v1_0_1::uds_plus_patient_reporting_parameters::ReportNames;

fn main() {
    let _ = ReportNames::builder().table3a(true).table3a(false);
}
