//! Checks a UDS+ submission before it is sent: `manifest.json` and the NDJSON files of a folder.
//!
//! The exit code is 0 if all is valid, 1 if something is not, and 2 if the folder cannot be read.

mod profiles;
mod submission;
mod summary;

use std::path::Path;
use std::process::ExitCode;

use fhir_profiles::uds_plus::v1_1_0 as uds;
use profiles::Known;

/// The shipped types cover the guide's Parameters. To hold patients, encounters and the rest to their profiles too,
/// generate the whole package and add its types here.
///
/// A line must meet each of these that its `meta.profile` names, or else one of those for its type of resource. Where
/// there is none, it is checked as a base resource and counted as `base only`.
fn known() -> Vec<Known> {
    vec![
        Known::of::<uds::UdsPlusPatientReportingParameters>("Parameters"),
        Known::of::<uds::UdsPlusDeIdentifyDataUrlsParameter>("Parameters"),
    ]
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [folder] = &arguments[..] else {
        eprintln!("usage: check_uds_plus FOLDER");
        return ExitCode::from(2);
    };
    match submission::check(Path::new(folder), known()) {
        Ok(summary) => {
            print!("{summary}");
            ExitCode::from(u8::from(!summary.is_valid()))
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs published material: see .ci/run"]
    fn a_submission_is_valid_until_a_line_breaks_a_rule() {
        let published = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/instances/uds-plus");
        let read = |name| std::fs::read_to_string(published.join(name)).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let check = |name, text: String| {
            std::fs::write(folder.path().join(name), text).unwrap();
            submission::check(folder.path(), known())
        };
        assert!(
            check("patient.ndjson", read("patient.ndjson")).is_err_and(|e| e.to_string().contains("manifest.json"))
        );
        let summary = check("manifest.json", read("manifest.json")).unwrap();
        assert!(summary.is_valid(), "{summary}");
        assert!(summary.to_string().contains("the manifest lists Condition, but no file has a valid one"), "{summary}");

        let broken = read("reporting_parameters.ndjson").replace("patientReference", "other");
        let summary = check("report.ndjson", format!("{broken}\n{broken}")).unwrap();
        assert!(!summary.is_valid());
        assert!(summary.to_string().contains("2  slice:patientReference"), "{summary}");
    }
}
