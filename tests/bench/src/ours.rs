//! `fhir-profiles`, with base types or with profiles.

use std::fs::File;
use std::time::Instant;

use fhir_profiles::ndjson::Reader;
use fhir_profiles::prelude::*;
use fhir_profiles::uds_plus::v1_1_0::{UdsPlusImportManifest, UdsPlusPatientReportingParameters};
use fhir_profiles::{Error, Options, r4};

use crate::Job;

mod us_core {
    include!(concat!(env!("US_CORE_TYPES"), "/mod.rs"));
}

pub fn run(job: &Job<'_>) {
    match job.types {
        "base" => run_as::<r4::Resource>(job),
        "uds-report" => run_as::<UdsPlusPatientReportingParameters>(job),
        "uds-manifest" => run_as::<UdsPlusImportManifest>(job),
        "us-core" | "us-core-thorough" => {
            let options = Options::new().thorough(job.types != "us-core");
            job.run(|json| UsCore::parse(json, &options), UsCore::write);
        }
        other => panic!("there are no types `{other}`"),
    }
}

fn run_as<T: Fhir>(job: &Job<'_>) {
    let file = || File::open(job.file).unwrap();
    match job.task.split_once('-').map(|(task, threads)| (task, threads.parse().unwrap())) {
        Some(("read", threads)) => stream(Reader::<T>::new(file()).unwrap().threads(threads)),
        Some(("apart", threads)) => apart(threads, || Reader::<T>::new(file()).unwrap()),
        Some(("check", threads)) => {
            stream(Reader::with_parser(file(), |line, _| T::from_json(line).map(drop)).unwrap().threads(threads));
        }
        _ => job.run(|json| T::from_json(json), T::to_json),
    }
}

/// Prints the seconds on the wall clock and, where Linux tells it, the peak of resident bytes.
fn stream<T: Send + 'static>(reader: Reader<T>) {
    let start = Instant::now();
    reader.for_each(|value| drop(value.unwrap()));
    let seconds = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
    crate::print(&[seconds, peak.unwrap_or(f64::NAN) * 1024.0]);
}

/// Prints the seconds for each file when threads that share nothing read one each. No pool can be faster.
fn apart<T: Send + 'static>(threads: usize, reader: impl Fn() -> Reader<T> + Sync) {
    let start = Instant::now();
    std::thread::scope(|scope| {
        for _ in 0..threads {
            scope.spawn(|| reader().for_each(|value| drop(value.unwrap())));
        }
    });
    crate::print(&[start.elapsed().as_secs_f64() / threads as f64]);
}

macro_rules! us_core {
    ($($resource:ident as $profile:ident,)*) => {
        enum UsCore {
            $($resource(Box<us_core::$profile>),)*
        }

        impl UsCore {
            fn parse(json: &str, options: &Options) -> Result<Self, Error> {
                $(if json.starts_with(concat!("{\"resourceType\":\"", stringify!($resource), "\"")) {
                    return us_core::$profile::from_json_with(json, options)
                        .map(|parsed| Self::$resource(Box::new(parsed.value)));
                })*
                panic!("a line starts with no resource type that has a profile here")
            }

            fn write(&self) -> String {
                match self {
                    $(Self::$resource(value) => value.to_json(),)*
                }
            }
        }
    };
}

us_core! {
    AllergyIntolerance as UsCoreAllergyIntolerance,
    Condition as UsCoreConditionEncounterDiagnosisProfile,
    Encounter as UsCoreEncounterProfile,
    Immunization as UsCoreImmunizationProfile,
    MedicationRequest as UsCoreMedicationRequestProfile,
    Organization as UsCoreOrganizationProfile,
    Patient as UsCorePatientProfile,
    Procedure as UsCoreProcedureProfile,
}
