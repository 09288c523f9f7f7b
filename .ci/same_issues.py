"""Shows that `fhir-codegen validate` and the generated types give the same issues on every case of a suite.

Usage: same_issues.py SHARED SUITE WORK_FOLDER

It runs in the project's root after `conform SUITE --work WORK_FOLDER`, and adds one program to the crate that this has
compiled. Both sides check thoroughly. The types get the catalogs of what the command can look up: the core, the
dependencies and the sources.
"""

import collections
import concurrent.futures
import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

PROGRAM = r"""use fhir_profiles::prelude::*;
use fhir_profiles::{Catalog, Issue, Options};

%s

fn issues<T: Fhir>(text: &str, catalogs: &[Catalog]) -> Vec<Issue> {
    let options = catalogs.iter().copied().fold(Options::new().thorough(true), Options::know_all);
    let is_xml = text.trim_start_matches('\u{feff}').trim_start().starts_with('<');
    match if is_xml { T::from_xml_with(text, &options) } else { T::from_json_with(text, &options) } {
        Ok(parsed) => parsed.warnings,
        Err(error) => error.issues().to_vec(),
    }
}

fn main() {
    for line in std::io::stdin().lines() {
        let line = line.unwrap();
        let (key, file) = line.split_once('\t').unwrap();
        let check: fn(&str) -> Vec<Issue> = match key {
%s
            _ => unreachable!("{key}"),
        };
        for issue in check(&std::fs::read_to_string(file).unwrap()) {
            print!("{:?}\x1f{}\x1f{}\x1f{}\x1e", issue.severity(), issue.rule(), issue.path(), issue.message());
        }
        print!("\x1d");
    }
}
"""

CORES = {"4.0.1": "r4", "4.3.0": "r4b", "5.0.0": "r5"}

# An Observation's code brings these in, though no case names them.
VITAL_SIGNS = "vitalspanel resprate heartrate oxygensat bodytemp bodyheight headcircum bodyweight bmi bp".split()

# The cases of one profile.
Batch = collections.namedtuple("Batch", "group profile rust_path cases files")


def batches_of(groups: list[dict], work: Path) -> list[Batch]:
    folder = work / "same-issues"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    batches = []
    for group in groups:
        report = json.loads((work / "crate/src" / group["module"] / "report.json").read_text())
        paths = {item["url"]: item["path"] for item in report["items"]}
        for profile in sorted({case["profile"] for case in group["cases"]}):
            cases = [case for case in group["cases"] if case["profile"] == profile]
            # The command tells JSON from XML by the content.
            files = [folder / f"{len(batches)}-{index}.json" for index in range(len(cases))]
            for file, case in zip(files, cases):
                file.write_bytes(case["text"].encode())
            batches.append(Batch(group, profile, f"conform::{group['module']}::{paths[profile]}", cases, files))
    return batches


def version_of(group: dict) -> str:
    return group.get("fhirVersion", "4.0.1")


def named_in_core(version: str, batches: list[Batch]) -> list[str]:
    """The arguments that generate the core's profiles and extensions, as far as a case can lead to them.

    Turning on the shipped ones would compile every group a second time.
    """
    texts = (case["text"] for batch in batches if version_of(batch.group) == version for case in batch.cases)
    named = {name for text in texts for name in re.findall(r"/StructureDefinition/([\w.-]+)", text)} | {*VITAL_SIGNS}
    folder = Path("definitions/core", CORES[version]).resolve()
    files = [file for file in (folder / "profiles.json", folder / "extensions.json") if file.exists()]
    urls = [entry["resource"]["url"] for file in files for entry in json.loads(file.read_bytes())["entry"]]
    return [*map(str, files), *(f"--include={url}" for url in urls if url.rpartition("/")[2] in named)]


class Catalogs:
    """Generates what the command can look up beyond a group's own module, as modules of the program."""

    def __init__(self, batches: list[Batch], work: Path):
        self.work, self.folder = work, work / "crate/examples/issues"
        self.modules, self.features = {}, set()
        self.cores = {version: named_in_core(version, batches) for version in {version_of(it.group) for it in batches}}
        shutil.rmtree(work / "crate/examples", ignore_errors=True)
        self.folder.mkdir(parents=True)

    def module(self, version: str, arguments: list[str]) -> str:
        key = (version, *arguments)
        if key not in self.modules:
            self.modules[key] = f"known{len(self.modules)}"
            out = self.folder / self.modules[key]
            command = [self.work / "target/release/fhir-codegen", "generate", *arguments, "--out", out]
            command += ["--offline", "--keep-going", "--fhir-version", version]
            done = subprocess.run(command, capture_output=True)
            if not (out / "report.json").exists():
                sys.exit(done.stderr.decode())
            self.features.update(json.loads((out / "report.json").read_text())["features"])
        return self.modules[key]

    def of(self, group: dict) -> list[str]:
        """The paths of its catalogs. At one URL, the last wins."""
        version = version_of(group)
        known = [self.module(version, sources) for sources in (self.cores[version], group["dependencies"]) if sources]
        folders = {name: self.folder / name for name in known}
        folders[f"conform::{group['module']}"] = self.work / "crate/src" / group["module"]
        return [f"{path}::CATALOG" for path, folder in folders.items() if "CATALOG" in (folder / "mod.rs").read_text()]


def of_types(batches: list[Batch], work: Path) -> list[list[tuple]]:
    catalogs = Catalogs(batches, work)
    arms = [
        f'            "{index}" => |text| issues::<{batch.rust_path}>(text, &[{", ".join(catalogs.of(batch.group))}]),'
        for index, batch in enumerate(batches)
    ]
    modules = [f"pub mod {name};" for name in catalogs.modules.values()]
    (catalogs.folder / "main.rs").write_text(PROGRAM % ("\n".join(modules), "\n".join(arms)))
    features = ",".join(f"fhir-profiles/{name}" for name in sorted(catalogs.features))
    asked = "".join(f"{index}\t{file}\n" for index, batch in enumerate(batches) for file in batch.files)
    said = subprocess.run(
        ["cargo", "run", "--quiet", "--example", "issues", "--features", features],
        cwd=work / "crate",
        env={**os.environ, "CARGO_TARGET_DIR": str(work / "target")},
        input=asked.encode(),
        stdout=subprocess.PIPE,
        check=True,
    ).stdout.decode()

    def issue(text):
        severity, *rest = text.split("\x1f")
        return (severity.lower(), *rest)

    return [[issue(text) for text in case.split("\x1e")[:-1]] for case in said.split("\x1d")[:-1]]


def of_command(batch: Batch, work: Path) -> list[list[tuple]]:
    group = batch.group
    command = [work / "target/release/fhir-codegen", "validate", *batch.files, "--profile", batch.profile]
    command += ["--format", "json", "--offline", "--keep-going"]
    command += [f"--source={path}" for path in group["sources"]]
    command += [f"--dependency={path}" for path in group["dependencies"]]
    command += ["--fhir-version", group["fhirVersion"]] if "fhirVersion" in group else []
    done = subprocess.run(command, capture_output=True)
    outcomes = [json.loads(line) for line in done.stdout.splitlines()]
    if len(outcomes) != len(batch.files):
        sys.exit(f"{group['name']}: {batch.profile}: {done.stderr.decode()}")

    def issue(found):
        rule = next(each["valueString"] for each in found["extension"] if each["url"].endswith("message-id"))
        return (found["severity"], rule, found.get("expression", [""])[0], found["details"]["text"])

    return [[issue(found) for found in outcome["issue"] if found["severity"] != "information"] for outcome in outcomes]


def is_common(issue: tuple) -> bool:
    """Only the command knows displays and the sources' Questionnaires, and reviews conformance resources."""
    _, rule, _, message = issue
    lacks_knowledge = message.startswith(("this Questionnaire is not available", "only `fhir-codegen validate` holds"))
    return rule != "display" and not (rule == "unchecked" and lacks_knowledge)


def main(shared: Path, suite: Path, work: Path) -> None:
    groups = runpy.run_path(str(shared / "tools/conform"))["load_suite"](suite, "")
    batches = batches_of([group for group in groups if group.get("sameIssues", True)], work)
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        typed = pool.submit(of_types, batches, work)
        commanded = [issues for batch in pool.map(lambda batch: of_command(batch, work), batches) for issues in batch]
    names = [f"{batch.group['name']}: {case['name']}" for batch in batches for case in batch.cases]
    typed, commanded = ([[*filter(is_common, case)] for case in side] for side in (typed.result(), commanded))
    differing = [case for case in zip(names, typed, commanded, strict=True) if case[1] != case[2]]
    for name, typed, command in differing[:20]:
        print(name, "(in another order)" if sorted(typed) == sorted(command) else "")
        print("".join(f"    only the type: {issue}\n" for issue in typed if issue not in command), end="")
        print("".join(f"    only the command: {issue}\n" for issue in command if issue not in typed), end="")
    count = sum(map(len, commanded))
    print(f"{len(names) - len(differing)} of {len(names)} cases have the same issues, {count} in all")
    sys.exit(1 if differing or not count else 0)


main(*(Path(argument).resolve() for argument in sys.argv[1:]))
