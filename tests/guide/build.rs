//! Generates the types of the guide, of the cases and of the packages.

#[path = "../../fhir-codegen/src/structure/tests/notation.rs"]
mod notation;

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use fhir_codegen::Config;
use notation::Guide;
use serde_json::{Value, json};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    Config::new().source("definitions").build_script("fhir")?;
    Config::new().source("global.json").build_script("global")?;
    Config::new().source("forms").questionnaires(true).build_script("forms")?;
    tutorial(&out)?;
    cases(&out)?;
    models(&out)?;
    packages(&out)
}

/// Does what the last part of the tutorial asks: its profile becomes the module `fhir`, beside its program.
fn tutorial(out: &Path) -> Result<()> {
    println!("cargo::rerun-if-changed=../../docs/tutorial.md");
    let (page, folder) = (fs::read_to_string("../../docs/tutorial.md")?.replace('\r', ""), out.join("tutorial"));
    let block = |language: &str| page.split(&format!("```{language}\n")).nth(1)?.split("```").next();
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("member.json"), block("json").ok_or("the tutorial has no profile")?)?;
    fs::write(folder.join("main.rs"), block("rs").ok_or("the tutorial has no program for its profile")?)?;
    Config::new().source(folder.join("member.json")).out(folder.join("fhir")).readable_names(true).generate()?;
    Ok(())
}

/// Writes the types of `cases/`, and a table of each instance with the type that judges it.
fn cases(out: &Path) -> Result<()> {
    println!("cargo::rerun-if-changed=cases");
    let mut files = fs::read_dir("cases")?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.sort();
    let guide = Guide::parse(&files.iter().map(fs::read_to_string).collect::<std::io::Result<String>>()?);
    let ([source, dependency], [latest, earlier]) =
        ([out.join("cases.json"), out.join("earlier.json")], guide.bundles());
    fs::write(&source, latest)?;
    fs::write(&dependency, earlier)?;
    // `build_script` would show each contradiction that a case states as a warning.
    Config::new()
        .source(source)
        .dependency(dependency)
        .out(out.join("cases"))
        .offline(true)
        .keep_going(true)
        .generate()?;
    let report: Value = serde_json::from_str(&fs::read_to_string(out.join("cases/report.json"))?)?;
    let faults: Vec<String> = guide.cases.iter().flat_map(|case| case.faults_in(&report)).collect();
    let mut table = format!("const FAULTS_IN_REPORT: &[&str] = &{faults:?};\nconst INSTANCES: &[Instance] = &[\n");
    for case in &guide.cases {
        let Some(path) = case.item_in(&report).and_then(|item| item["path"].as_str()) else { continue };
        for notation::Instance { verdict, rule, json } in &case.instances {
            let [url, version] = ["url", "version"].map(|key| case.definition[key].as_str());
            let url = Vec::from_iter(url.into_iter().chain(version)).join("|");
            let fields =
                format!("profile: {path:?}, url: {url:?}, verdict: {verdict:?}, rule: {rule:?}, json: {json:?}");
            writeln!(table, "Instance {{ {fields}, read: read::<cases::{path}>, judge: judge::<cases::{path}> }},")?;
        }
    }
    Ok(fs::write(out.join("instances.rs"), table + "];")?)
}

/// Writes the types of `models.txt`, and the warnings of that run.
fn models(out: &Path) -> Result<()> {
    println!("cargo::rerun-if-changed=models.txt");
    let ([bundle, _], source) = (Guide::parse(&fs::read_to_string("models.txt")?).bundles(), out.join("models.json"));
    fs::write(&source, bundle)?;
    let summary = Config::new().source(source).out(out.join("models")).offline(true).generate()?;
    Ok(fs::write(out.join("models-warnings.txt"), summary.warnings().collect::<Vec<_>>().join("\n"))?)
}

/// Two guides that name the same profiles without a version, and depend on different versions of their package.
fn packages(out: &Path) -> Result<()> {
    let mut config = Config::new().cache(out.join("cache"));
    for (version, name, element) in [("1.0.0", "Early", "value"), ("2.0.0", "Late", "use")] {
        let base = format!(
            "profile Token|{version} Identifier \n .{element} 1..
             profile Member|{version} Patient \n .telecom.{element} 1.."
        );
        let guide = format!("profile {name} Patient baseDefinition:'~Member' \n .identifier Identifier(~Token)");
        let manifest = json!({ "name": "example.base", "version": version });
        config = config.dependency(package(&out.join(version), &manifest, &base)?);
        let id = format!("example.{}", name.to_lowercase());
        let manifest = json!({ "name": id, "version": "1.0.0", "dependencies": { "example.base": version } });
        config = config.source(package(&out.join(id), &manifest, &guide)?);
    }
    config.build_script("packages")?;
    Ok(())
}

fn package(folder: &Path, manifest: &Value, profiles: &str) -> Result<PathBuf> {
    let folder = folder.join("package");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("package.json"), manifest.to_string())?;
    for case in Guide::parse(profiles).cases {
        fs::write(folder.join(format!("StructureDefinition-{}.json", case.name())), case.definition.to_string())?;
    }
    Ok(folder)
}
