//! Prints the patients and blood pressures in a file that has a Bundle, or one resource on each line.
//! `.ci/outside` compiles it against the generated guide.

use fhir_profiles::ndjson::Reader;
use fhir_profiles::prelude::*;
use fhir_profiles::r4::{Bundle, Resource};
use us_core::{UsCoreBloodPressureProfile, UsCorePatientProfile};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name a file")?;
    if path.ends_with(".ndjson") {
        for resource in Reader::<Resource>::open(path)? {
            print(&resource?)?;
        }
    } else {
        Bundle::from_json(std::fs::read(path)?)?.resources().try_for_each(print)?;
    }
    Ok(())
}

fn print(resource: &Resource) -> Result<(), fhir_profiles::Error> {
    if let Some(patient) = resource.get::<UsCorePatientProfile>()? {
        let (family, born) = (patient.name[0].family.value(), patient.birth_date.value());
        let race = patient.race.as_ref().and_then(|race| race.text.value());
        println!(
            "patient {family:?}, {}, born {born:?}, race {race:?}, sex {:?}",
            patient.gender,
            patient.birthsex.value()
        );
    }
    // Other observations break this profile's rules, and are passed over.
    if let Ok(Some(pressure)) = resource.get::<UsCoreBloodPressureProfile>() {
        let high = pressure.systolic.value.as_ref().and_then(|quantity| quantity.value.value());
        let low = pressure.diastolic.value.as_ref().and_then(|quantity| quantity.value.value());
        println!("pressure {high:?} over {low:?} for {:?}", pressure.subject.reference.value());
    }
    Ok(())
}
