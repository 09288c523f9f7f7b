//! Builds a UDS+ report, prints it, and shows what a receiver would have said of a broken one.
//!
//! Run it with `cargo run -p fhir-profiles --example uds_report`.

use fhir_profiles::prelude::*;
use fhir_profiles::r4::Reference;
use fhir_profiles::uds_plus::v1_0_1::UdsPlusPatientReportingParameters as Report;
use fhir_profiles::uds_plus::v1_0_1::uds_plus_patient_reporting_parameters::ReportNames;

fn main() -> Result<(), fhir_profiles::Error> {
    // An adult with hypertension. Leave out any line, and this does not compile.
    let demographics =
        ReportNames::builder().patients_by_zip(true).table3a(true).table3b(true).table4(true).table6a(true);
    let prenatal =
        demographics.table6b_line1_6(false).table6b_line7_9(false).table7_line2(false).table7_line1a_d(false);
    let children = prenatal.table6b_line10(false).table6b_line12(false).table6b_line22(false);
    let cancer = children.table6b_line11(false).table6b_line11a(false).table6b_line19(true);
    let hiv = cancer.table6b_line20(false).table6b_line20a(true).table7_line0(false);
    let habits = hiv.table6b_line13(true).table6b_line14a(true).table6b_line21(true).table6b_line21a(false);
    let tables =
        habits.table6b_line17a(false).table6b_line18(false).table7_line2a_c(true).table7_line3a_f(false).build()?;

    let report = Report::builder()
        .patient_reference(Reference::to("Patient/17"))
        .combined_funding_streams("CHC")
        .report_names(tables)
        .build()?;
    println!("{}", report.to_json_pretty());

    let broken = report.to_json().replace(r#"{"name":"table4","valueBoolean":true},"#, "");
    if let Err(error) = Report::from_json(broken) {
        eprintln!("Without table 4: {error}");
    }
    Ok(())
}
