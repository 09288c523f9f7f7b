use fhir_profiles::r4::Reference;
use fhir_profiles::uds_plus::v1_0_1::UdsPlusPatientReportingParameters as Report;

fn main() {
    let _ = Report::builder().patient_reference(Reference::to("Patient/1")).combined_funding_streams("CHC").build();
}
