use fhir_profiles::us_core::v6_1_0::search::Observation;

fn main() {
    let _ = Observation::by_patient("p1");
    let _ = Observation::by_patient_and_category("p1", "laboratory").specimen("s1");
}
