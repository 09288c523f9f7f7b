use fhir_profiles::client::Client;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::search::{Encounter, Observation};
use fhir_profiles::us_core::v6_1_0::UsCorePatientProfile;

fn find(client: &Client) {
    let _ = client.search::<UsCorePatientProfile>(Observation::any());
    let _ = Observation::any().chain(Observation::SUBJECT, Encounter::any().class("EMER"));
    let _ = Observation::any().include(Encounter::SERVICE_PROVIDER);
}

fn main() {}
