//! Turns a US Core bulk export into a UDS+ 2.0.0 submission.
//!
//! ```console
//! $ cargo run -p fhir-profiles --features uds-plus-clinical,http --example uds_submission -- OUT [EXPORT]
//! ```
//!
//! `EXPORT` has `Patient.ndjson`, `Encounter.ndjson` and `Condition.ndjson`, and is a small made-up one
//! by default. The example shows the types. Whether data is de-identified is for the center to judge.

mod convert;
mod ids;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fhir_profiles::ndjson::{Reader, Writer};
use fhir_profiles::prelude::*;
use fhir_profiles::uds_plus::v2_0_0::{UdsPlusImport, UdsPlusImportInput};
use fhir_profiles::us_core::v6_1_0::UsCorePatientProfile;
use fhir_profiles::value::Moment;
use fhir_profiles::{Options, http, r4};

use crate::ids::{Ids, Person};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const SMALL_EXPORT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/uds_submission/export");

/// HIPAA's safe harbor hides the ZIP areas of 20,000 people or fewer. These are of the 2000 census.
const SPARSE_ZIP_AREAS: [&str; 17] = [
    "036", "059", "063", "102", "203", "556", "692", "790", "821", "823", "830", "831", "878",
    "879", "884", "890", "893",
];

/// The last day of the reporting year.
fn year_end() -> Moment {
    date!("2023-12-31").parsed()
}

fn main() -> ExitCode {
    let mut folders = std::env::args_os().skip(1).map(PathBuf::from);
    let Some(out) = folders.next() else {
        eprintln!("usage: uds_submission OUT [EXPORT]");
        return ExitCode::from(2);
    };
    match submit(&folders.next().unwrap_or_else(|| SMALL_EXPORT.into()), &out) {
        Ok(request) => {
            println!("{} {} with the body in import.json", request.method(), request.uri())
        }
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

/// The manifest comes last, so that a run which fails announces nothing.
fn submit(export: &Path, out: &Path) -> Result<http::Request<Vec<u8>>> {
    fs::create_dir_all(out)?;
    let mut ids = Ids::default();
    convert_file(export, out, "Patient", |from: UsCorePatientProfile| {
        let who =
            ids.admit(&from.id, from.birth_date.parsed().ok_or("the birth date is missing")?)?;
        convert::patient(from, who)
    })?;
    convert_file(export, out, "Encounter", |from| convert::encounter(from, &mut ids))?;
    convert_file(export, out, "Condition", |from| convert::diagnosis(from, &mut ids))?;
    let mut reports = Writer::new(File::create(out.join("Parameters.ndjson"))?);
    for who in ids.people() {
        reports.write(&convert::report(who)?)?;
    }
    reports.finish()?;

    let types = ["Patient", "Encounter", "Condition", "Parameters"];
    let manifest = convert::manifest("https://center.example.org/uds", &types)?;
    fs::write(out.join("manifest.json"), manifest.to_json_pretty())?;
    let input = UdsPlusImportInput::builder().import_information(r4::Parameters::from(manifest));
    let request =
        UdsPlusImport::on_system("https://receiver.example.org/fhir").post(&input.build()?)?;
    fs::write(out.join("import.json"), request.body())?;
    Ok(request)
}

fn convert_file<From: Fhir, To: Fhir>(
    export: &Path,
    out: &Path,
    resource_type: &str,
    mut convert: impl FnMut(From) -> Result<To>,
) -> Result<()> {
    let name = format!("{resource_type}.ndjson");
    let source = export.join(&name);
    let (mut reader, mut writer) =
        (Reader::open(&source)?, Writer::new(File::create(out.join(name))?));
    while let Some(from) = reader.next() {
        let place = |error| format!("{}, line {}: {error}", source.display(), reader.line());
        writer.write_checked(&convert(from?).map_err(place)?, &Options::new().thorough(true))?;
    }
    writer.finish()?;
    Ok(())
}

#[cfg(test)]
mod tests;
