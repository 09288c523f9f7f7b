//! The whole UDS+ job: export, de-identify, report, check and submit. See docs/uds-plus.md.

mod report;

use std::path::{Path, PathBuf};
use std::{env, fs, process};

use fhir_profiles::client::smart::{BackendService, Key};
use fhir_profiles::client::{Client, bulk::Export};
use fhir_profiles::submission::{Deidentifier, Links, check_folder};
use fhir_profiles::{Options, prelude::*};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
/// Gives a client for a base URL, from the name of the variable that holds its client id.
type Connect<'a> = &'a dyn Fn(&str, &str) -> Result<Client>;

const YEAR: u16 = 2023;
const SMALL_EXPORT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/uds_submission/export");

fn main() {
    let arguments = Vec::from_iter(env::args().skip(1));
    let result = match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        [out] if !out.starts_with('-') => run(out.as_ref(), SMALL_EXPORT, None, &connect),
        [out, export] => run(out.as_ref(), export, None, &connect),
        [out, export, "--submit", receiver] => run(out.as_ref(), export, Some(receiver), &connect),
        _ => Err("usage: uds_submission OUT [EXPORT [--submit RECEIVER]]".into()),
    };
    if let Err(error) = result {
        eprintln!("{error}");
        process::exit(1);
    }
}

fn connect(base: &str, client_id: &str) -> Result<Client> {
    let variable = |name| env::var(name).map_err(|_| format!("{base} needs the variable {name}"));
    let file = variable("KEY_FILE")?;
    let key = Key::from_pem(fs::read(&file).map_err(|error| format!("{file}: {error}"))?)?;
    Ok(Client::new(base)?.smart(BackendService::new(variable(client_id)?, key, "system/*.rs")))
}

fn run(out: &Path, export: &str, receiver: Option<&str>, connect: Connect<'_>) -> Result<()> {
    let out = PathBuf::from_iter(std::path::absolute(out)?.components());
    if out.read_dir().is_ok_and(|mut files| files.next().is_some()) {
        return Err(format!("{} is not empty", out.display()).into());
    }
    // All is made in a folder beside OUT, which is removed with the raw export in it.
    let parent = out.parent().ok_or("OUT has no parent folder")?;
    let work = fs::create_dir_all(parent).and_then(|()| tempfile::tempdir_in(parent))?;
    let (mut source, draft) = (PathBuf::from(export), work.path().join("submission"));
    let mut deidentifier = Deidentifier::new(YEAR);
    if export.contains("://") {
        (source, deidentifier) = (work.path().join("export"), deidentifier.base_url(export));
        download(&connect(export, "EHR_CLIENT_ID")?, &source)?;
    }

    // The links tell who is who, so they stay out of the submission.
    let links = PathBuf::from(format!("{}.links", out.display()));
    if links.exists() {
        deidentifier = deidentifier.with_links(Links::load(&links)?);
    }
    let progress = |file: &Path| eprintln!("converting {}", file.display());
    let summary = deidentifier.convert_folder(source, &draft, progress)?;
    eprintln!("{summary}");
    report::write_reports(&draft)?;
    let manifest = report::manifest(summary.converted.keys().map(String::as_str))?;
    fs::write(draft.join("manifest.json"), manifest.to_json_pretty())?;

    eprintln!("checking the submission");
    let faults = check_folder(&draft, &Options::new())?;
    if !faults.is_empty() {
        return Err(Vec::from_iter(faults.iter().map(ToString::to_string)).join("\n").into());
    }
    deidentifier.links().save(&links)?;
    fs::remove_dir(&out).ok();
    fs::rename(&draft, &out).map_err(|error| format!("{}: {error}", out.display()))?;
    println!("wrote {}; keep {} to yourself", out.display(), links.display());

    let Some(receiver) = receiver else { return Ok(()) };
    if !summary.is_complete() {
        return Err("not submitted, because resources were left out".into());
    }
    let receiver = connect(receiver, "RECEIVER_CLIENT_ID")?;
    let job = receiver.start_import(&manifest)?;
    receiver.wait_for_import(&job, |progress| eprintln!("importing: {progress}"))?;
    println!("the receiver has imported it");
    Ok(())
}

fn download(ehr: &Client, folder: &Path) -> Result<()> {
    let job = ehr.start_export(Export::patients())?;
    let manifest = ehr.wait_for_export(&job, |progress| eprintln!("exporting: {progress}"))?;
    match ehr.download_all(&manifest, folder, |progress| eprintln!("{progress}"))?.failures {
        0 => Ok(()),
        count => Err(format!("the export has gaps: its error files list {count} failures").into()),
    }
}

#[cfg(test)]
mod tests;
