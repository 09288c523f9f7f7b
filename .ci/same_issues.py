"""Shows that `fhir-codegen validate` and the generated types give the same issues on every case of a suite.

Usage: same_issues.py SHARED SUITE WORK_FOLDER

It runs after `conform SUITE --work WORK_FOLDER`, and adds one small program to the crate that this has compiled. Both
sides check thoroughly. The types know only the core's code systems by URL, so the command looks up nothing else.
"""

import collections
import concurrent.futures
import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

PROGRAM = r"""use fhir_profiles::prelude::*;
use fhir_profiles::{Issue, Options};

fn issues<T: Fhir>(text: &str) -> Vec<Issue> {
    let options = Options::new().thorough(true);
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


def of_types(batches: list[Batch], work: Path) -> list[list[tuple]]:
    arms = [f'            "{index}" => issues::<{batch.rust_path}>,' for index, batch in enumerate(batches)]
    (work / "crate/examples").mkdir(exist_ok=True)
    (work / "crate/examples/issues.rs").write_text(PROGRAM % "\n".join(arms))
    asked = "".join(f"{index}\t{file}\n" for index, batch in enumerate(batches) for file in batch.files)
    said = subprocess.run(
        ["cargo", "run", "--quiet", "--example", "issues"],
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
    command += ["--format", "json", "--offline", "--keep-going", "--look-nothing-up"]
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


def main(shared: Path, suite: Path, work: Path) -> None:
    groups = runpy.run_path(str(shared / "tools/conform"))["load_suite"](suite, "")
    # These repeat the cases of other groups.
    batches = batches_of([group for group in groups if not group["name"].endswith(" without snapshots")], work)
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        typed = pool.submit(of_types, batches, work)
        commanded = [issues for batch in pool.map(lambda batch: of_command(batch, work), batches) for issues in batch]
    names = [f"{batch.group['name']}: {case['name']}" for batch in batches for case in batch.cases]
    differing = [case for case in zip(names, typed.result(), commanded, strict=True) if case[1] != case[2]]
    for name, typed, command in differing[:20]:
        print(name, "(in another order)" if sorted(typed) == sorted(command) else "")
        print("".join(f"    only the type: {issue}\n" for issue in typed if issue not in command), end="")
        print("".join(f"    only the command: {issue}\n" for issue in command if issue not in typed), end="")
    count = sum(map(len, commanded))
    print(f"{len(names) - len(differing)} of {len(names)} cases have the same issues, {count} in all")
    sys.exit(1 if differing or not count else 0)


main(*(Path(argument).resolve() for argument in sys.argv[1:]))
