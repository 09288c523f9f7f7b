//! `fhir-profiles`, with base types or with profiles.

use std::fs::File;
use std::time::Instant;

use fhir_profiles::ndjson::Reader;
use fhir_profiles::prelude::*;
use fhir_profiles::uds_plus::v1_1_0::{UdsPlusImportManifest, UdsPlusPatientReportingParameters};
use fhir_profiles::us_core::v6_1_0 as us_core;
use fhir_profiles::{Error, Options, r4};

use crate::Job;

#[cfg(feature = "prescription")]
mod prescription {
    include!(concat!(env!("PRESCRIPTION_TYPES"), "/mod.rs"));
}

pub fn run(job: &Job<'_>) {
    #[cfg(feature = "fast-path-switch")]
    if let Ok(name) = std::env::var("WITHOUT") {
        let path = fhir_rules::FastPath::ALL.iter().find(|path| format!("{path:?}") == name);
        fhir_rules::fast_paths::without(&[*path.expect("`WITHOUT` names a fast path")], || measure(job));
        return;
    }
    measure(job);
}

fn measure(job: &Job<'_>) {
    let plain = job.types.strip_suffix("-thorough");
    let codec = Codec {
        options: Options::new().thorough(plain.is_some()),
        reads_xml: job.is_xml(),
        writes_xml: job.is_xml() != (job.task == "convert"),
    };
    match plain.unwrap_or(job.types) {
        "base" => run_as::<r4::Resource>(job, &codec),
        "uds-report" => run_as::<UdsPlusPatientReportingParameters>(job, &codec),
        "uds-manifest" => run_as::<UdsPlusImportManifest>(job, &codec),
        "us-core" => job.run(|line| UsCore::parse(line, &codec), |value| value.write(&codec)),
        #[cfg(feature = "prescription")]
        "prescription" => run_as::<prescription::KbvPrErpBundle>(job, &codec),
        other => panic!("there are no types `{other}`"),
    }
}

/// How a job reads and writes each line.
struct Codec {
    options: Options,
    reads_xml: bool,
    writes_xml: bool,
}

impl Codec {
    fn parse<T: Fhir>(&self, line: &str) -> Result<T, Error> {
        let parsed =
            if self.reads_xml { T::from_xml_with(line, &self.options) } else { T::from_json_with(line, &self.options) };
        parsed.map(|parsed| parsed.value)
    }

    fn write(&self, value: &impl Fhir) -> String {
        if self.writes_xml { value.to_xml() } else { value.to_json() }
    }
}

fn run_as<T: Fhir>(job: &Job<'_>, codec: &Codec) {
    let file = || File::open(job.file).unwrap();
    let reader = || Reader::<T>::new(file()).unwrap().options(codec.options.clone());
    match job.task.split_once('-').map(|(task, threads)| (task, threads.parse().unwrap())) {
        Some(("read", threads)) => stream(reader().threads(threads)),
        Some(("apart", threads)) => apart(threads, reader),
        Some(("check", threads)) => {
            let reader = Reader::with_parser(file(), |line, options| T::from_json_with(line, options).map(drop));
            stream(reader.unwrap().options(codec.options.clone()).threads(threads));
        }
        _ => job.run(|line| codec.parse::<T>(line), |value| codec.write(value)),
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
            fn parse(line: &str, codec: &Codec) -> Result<Self, Error> {
                $(if line.starts_with(concat!("{\"resourceType\":\"", stringify!($resource), "\""))
                    || line.starts_with(concat!("<", stringify!($resource), " "))
                {
                    return codec.parse(line).map(|value| Self::$resource(Box::new(value)));
                })*
                panic!("a line starts with no resource type that has a profile here")
            }

            fn write(&self, codec: &Codec) -> String {
                match self {
                    $(Self::$resource(value) => codec.write(&**value),)*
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
