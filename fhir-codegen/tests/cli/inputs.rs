//! The forms of input that `validate` reads, and what it prints of their names.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use rawzip::{CompressionMethod, ZipArchiveWriter};
use serde_json::json;

use crate::project::{ACME, Project, assert_has, member, profile};
use crate::validate::{BORN, MISSPELLED, Said, gzip, validate};

type Files<'a> = &'a [(&'a str, &'a [u8])];

fn tar(files: Files) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (path, content) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, path, *content).unwrap();
    }
    archive.into_inner().unwrap()
}

fn zip(files: Files) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    for (path, content) in files {
        let (mut entry, config) =
            archive.new_file(*path).compression_method(CompressionMethod::DEFLATE).start().unwrap();
        // Without compression, so that a test can alter the content.
        let mut writer = config.wrap(flate2::write::DeflateEncoder::new(&mut entry, flate2::Compression::none()));
        writer.write_all(content).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn error_places(out: &str) -> Vec<String> {
    out.lines().filter_map(|line| Some(line.split_once(": error: ")?.0.replace('\\', "/"))).collect()
}

fn piped(project: &Project, input: &[u8]) -> String {
    let mut child = project.command("validate -").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn every_form_is_read_and_its_errors_have_their_place() {
    let (project, lines) = (Project::new(), format!("{BORN}\n{MISSPELLED}\n"));
    let tricky = r#"{"resourceType":"Patient","name":[{"text":"é\\\"]},"}]}"#;
    let forms: [(&str, Vec<u8>, &str); 10] = [
        ("a.json", lines.clone().into(), ":2:39"),
        ("b.json.gz", gzip(&lines), ":2:39"),
        ("c.json", format!("\u{feff}[{tricky}, {MISSPELLED}]").into(), ":1:97"),
        ("d.ndjson", format!("[\n  {BORN},\n  {MISSPELLED}\n]\n").into(), ":3:41"),
        ("e.ndjson", lines.replace('\n', "\r").into(), ":2:39"),
        ("f.ndjson.1", lines.clone().into(), ":2:39"),
        ("g.json", utf16(&lines), ":2:39"),
        ("h.zip", zip(&[("x/a.json", BORN.as_bytes()), ("x/b.json.gz", &gzip(MISSPELLED))]), "/x/b.json.gz:1:39"),
        ("i.tar.gz", gzip(tar(&[("./Patient.ndjson", lines.as_bytes())])), "/Patient.ndjson:2:39"),
        ("j.tar", [tar(&[("a.json", BORN.as_bytes())]), tar(&[("b", MISSPELLED.as_bytes())])].concat(), "/b:1:39"),
    ];
    fs::create_dir(project.path("data")).unwrap();
    forms.iter().for_each(|(name, bytes, _)| fs::write(project.path("data").join(name), bytes).unwrap());
    let Said { out, err } = validate(&project, "data", 1);
    assert_eq!(error_places(&out), forms.each_ref().map(|(name, _, place)| format!("data/{name}{place}")), "{out}");
    assert_has(&out, &["20 resources: 10 valid, 10 invalid"]);
    assert_eq!(err, "");
    for (_, bytes, _) in &forms[6..9] {
        assert_has(&piped(&project, bytes), &["2 resources: 1 valid, 1 invalid"]);
    }
}

#[test]
fn one_resource_may_be_utf16_in_a_pipe_and_not_in_a_file() {
    let (project, document) = (Project::new(), utf16(&BORN.replace(',', ",\r\n")));
    assert_has(&piped(&project, &document), &["1 resource: 1 valid"]);
    fs::write(project.path("a.json"), document).unwrap();
    assert_has(&validate(&project, "a.json", 1).out, &["the input is UTF-16"]);
}

#[test]
fn a_broken_array_is_never_valid() {
    let project = Project::new();
    let ends = ["", ",", ",]", ",,{}]", "}", "] {}", ",{\"resourceType\":\"Pat", ",1]", &format!(" {BORN}]")];
    ends.iter()
        .enumerate()
        .for_each(|(index, end)| project.write(&format!("data/{index}.json"), format!("[{BORN}{end}")));
    let files: Vec<_> = error_places(&validate(&project, "data", 1).out).iter().map(|it| it[..6].to_owned()).collect();
    assert_eq!(files, Vec::from_iter((0..ends.len()).map(|index| format!("data/{index}"))));

    project.write("long.json", format!("[{{\"id\":\"{}\"}},{BORN}]", "a".repeat(200)));
    assert_has(&validate(&project, "long.json --max-size 100", 2).out, &["1 valid, 0 invalid, 1 past a limit"]);
}

#[test]
fn a_damaged_archive_gives_status_2() {
    let (project, files): (_, Files) = (Project::new(), &[("a.ndjson", BORN.as_bytes())]);
    let (zipped, tarred) = (zip(files), gzip(tar(files)));
    let mut altered = zipped.clone();
    altered[zipped.windows(4).position(|it| it == b"1970").unwrap()] = b'2';
    for (name, bytes, message) in [
        ("cut.zip", zipped[..zipped.len() - 30].to_vec(), "cut.zip: cannot read"),
        ("altered.zip", altered, "altered.zip/a.ndjson: "),
        ("cut.tar.gz", tarred[..tarred.len() - 4].to_vec(), "cut.tar.gz: cannot read"),
        ("cut.tar", tar(files)[..520].to_vec(), "cut.tar: cannot read"),
        ("nested.zip", zip(&[("inner.zip", &zipped)]), "an archive inside an archive"),
        ("empty.zip", zip(&[("notes.txt", b"none")]), "the archive has no .json"),
    ] {
        fs::write(project.path(name), bytes).unwrap();
        assert_has(&validate(&project, name, 2).err, &[message]);
    }
}

#[test]
fn skipped_files_are_named() {
    let project = Project::new();
    project.write("data/.hidden.json", MISSPELLED);
    project.write("data/a.json", BORN);
    fs::write(project.path("data/b.docx"), zip(&[("document.xml", b"<w/>")])).unwrap();
    fs::write(project.path("data/c.zip"), zip(&[("a.json", BORN.as_bytes()), ("notes.txt", b"none")])).unwrap();
    (0..8).for_each(|index| project.write(&format!("data/{index}.csv"), "a,b"));
    let err = validate(&project, "data", 0).err;
    assert_has(&err, &[".hidden.json: skipped", "7.csv: skipped", "b.docx: skipped", "11 files were skipped in all"]);
    assert_has(&validate(&project, "data --all-warnings", 0).err, &["c.zip/notes.txt: skipped"]);
}

#[test]
fn the_examples_of_a_package_are_held_to_the_profiles_that_its_guide_names() {
    let project = Project::new();
    let example = |id: &str, key: &str, of| json!({ "reference": { "reference": format!("Patient/{id}") }, key: of });
    let resources = [
        example("r4", "exampleCanonical", json!(format!("{ACME}/Member"))),
        example("r5", "profile", json!([format!("{ACME}/Member")])),
        example("form", "exampleCanonical", json!(format!("{ACME}/form"))),
        example("top", "exampleBoolean", json!(true)),
    ];
    let patient = |id| json!({ "resourceType": "Patient", "id": id });
    let files = [
        ("package/example/r4.json", patient("r4")),
        ("package/example/r5.json", patient("r5")),
        ("package/example/form.json", patient("form")),
        ("package/example/unlisted.json", patient("unlisted")),
        ("package/top.json", patient("top")),
        ("package/other/validation.json", json!({})),
        ("package/form.json", json!({ "resourceType": "Questionnaire", "url": format!("{ACME}/form") })),
        (
            "package/guide.json",
            json!({ "resourceType": "ImplementationGuide", "definition": { "resource": resources } }),
        ),
        ("package/member.json", member()),
        ("package/package.json", json!({ "name": "acme.base", "version": "1.0.0" })),
    ]
    .map(|(path, value)| (path, value.to_string()));
    let archive = tar(&files.each_ref().map(|(path, text)| (*path, text.as_bytes())));
    fs::write(project.path("guide.tgz"), gzip(archive)).unwrap();
    for arguments in ["guide.tgz", "guide.tgz --source guide.tgz"] {
        let out = validate(&project, arguments, 1).out;
        assert_eq!(error_places(&out), ["r4", "r5"].map(|id| format!("guide.tgz/package/example/{id}.json:1:1")));
        assert_has(&out, &["Patient.birthDate: required", "5 resources: 3 valid, 2 invalid"]);
    }
}

#[test]
#[cfg(unix)]
fn no_control_character_reaches_the_terminal() {
    let (project, nasty) = (Project::new(), "\u{1b}[31m\u{9b}2J\u{202e}");
    let invariant = json!({ "key": "k-1", "severity": "error", "human": nasty, "expression": "name.exists()" });
    let mut definition = profile("Nasty", "Patient", json!([{ "path": "Patient", "constraint": [invariant] }]));
    definition["version"] = nasty.into();
    project.write("guide/nasty.json", definition);
    project.write(&format!("data/{nasty}.json"), BORN);
    project.write(&format!("data/{nasty}.txt"), "");
    project.write(&format!("broken/ValueSet-{nasty}.json"), "{");
    let check = "validate data --source guide --profile Nasty";
    for arguments in ["list guide", "explain guide Nasty", "list broken", check, &format!("{check} --format json")] {
        let output = project.command(arguments).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(!printed.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{arguments}");
        assert_has(&printed, &["\\u001b[31m\\u009b2J\\u202e"]);
    }
}

#[test]
fn a_reference_does_not_lead_to_the_example_of_a_package() {
    let project = Project::new();
    let target = json!([{ "code": "Reference", "targetProfile": [format!("{ACME}/Member")] }]);
    let note = profile("Note", "Basic", json!([{ "id": "Basic.subject", "path": "Basic.subject", "type": target }]));
    // It lacks the birth date of a member.
    let patient = json!({ "resourceType": "Patient", "id": "1" }).to_string();
    project.write("guide/package/package.json", json!({ "name": "acme.base", "version": "1.0.0" }));
    project.write("guide/package/member.json", member());
    project.write("guide/package/note.json", note);
    project.write("guide/package/example/patient.json", &patient);
    project.write("patient.json", patient);
    let data = json!({ "resourceType": "Basic", "code": { "text": "a" }, "subject": { "reference": "Patient/1" } });
    project.write("note.json", data);
    validate(&project, "note.json --source guide --profile Note", 0);
    validate(&project, "note.json --source guide --source patient.json --profile Note", 1);
}

#[test]
fn a_summary_alone_is_the_same() {
    let project = Project::new();
    project.write("data.ndjson", format!("{BORN}\n{MISSPELLED}\n"));
    let [whole, summary] = ["data.ndjson", "data.ndjson --summary"].map(|line| validate(&project, line, 1).out);
    assert!(
        whole.ends_with(&summary) && summary.contains("first at") && !summary.contains("data.ndjson:"),
        "{summary}"
    );
}
