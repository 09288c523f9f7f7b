//! A submission as one set of resources.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use fhir_runtime::closed::{ClosedSet, Outcome, check_as};

use super::files::{Fault, at, each_line, entries, is_ndjson};
use crate::{Options, ndjson, r4, uds_plus, us_core};

/// Checks a UDS+ 2.0.0 submission as `fhir-codegen validate --closed --supported-only` does, and gives its errors.
///
/// Each resource meets its profile thoroughly and has only what that supports. Ids are unique, each relative reference
/// leads to a resource that meets the target's profile, and a manifest agrees with the files. `options` may add waivers.
///
/// It reads the folder's NDJSON and `.json` files two or three times, and keeps only ids in memory. Anything else in
/// the folder is an `Err`, since it would be sent unchecked.
pub fn check_folder(folder: impl AsRef<Path>, options: &Options) -> io::Result<Vec<Fault>> {
    let options = options.clone().thorough(true).supported_only(true);
    let options = options.know_all(us_core::v6_1_0::CATALOG).know_all(uds_plus::v2_0_0::CATALOG);
    let (files, set) = (entries(folder.as_ref())?, ClosedSet::default());
    if files.is_empty() {
        return Err(at(folder.as_ref())(io::Error::other("the folder is empty")));
    }
    loop {
        let mut faults = Vec::new();
        for file in &files {
            each_resource(file, |line, json| {
                let Outcome { issues, resource_type } = match json {
                    Ok(json) => check_as::<r4::Resource>(&set, json, &options),
                    Err(issues) => Outcome { issues: issues.to_vec(), resource_type: None },
                };
                resource_type.iter().for_each(|resource_type| set.note_file(file, resource_type));
                faults.extend(Some(Fault::new(file, line, &issues)).filter(|it| !it.issues.is_empty()));
            })?;
        }
        if set.is_last_pass() {
            return Ok(faults);
        }
        set.next_pass();
    }
}

fn each_resource(file: &Path, mut each: impl FnMut(usize, Result<&[u8], &[crate::Issue]>)) -> io::Result<()> {
    if is_ndjson(file) {
        let reader = File::open(file).and_then(|input| ndjson::Reader::with_parser(input, |line, _| Ok(line.to_vec())));
        each_line(file, reader.map_err(at(file))?, |line, json| {
            each(line, json.as_deref().map_err(|issues| *issues));
            Ok(())
        })
    } else if file.extension().is_some_and(|extension| extension == "json") {
        fs::read(file).map(|json| each(1, Ok(&json))).map_err(at(file))
    } else {
        Err(at(file)(io::Error::other("it is neither NDJSON nor JSON, so it cannot be checked")))
    }
}
