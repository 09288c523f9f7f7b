#!/usr/bin/env python3
"""Gives HL7's validator what the examples of .ci/outside wrote. Run `cargo xtask interop` first.

Usage: receiver.py OUTSIDE_CRATE
"""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PUBLISHED = ROOT / "target/published"
IPS_BUNDLE = "http://hl7.org/fhir/uv/ips/StructureDefinition/Bundle-uv-ips"
# These take their codes from VSAC, which the validator does not have.
UNKNOWN_VALUE_SETS = [
    f"(http://hl7.org/fhir/us/core/ValueSet/{name}|"
    for name in ["detailed-race", "detailed-ethnicity", "omb-race-category", "omb-ethnicity-category"]
]


def start_validator() -> subprocess.Popen[str]:
    home = ROOT / "target/interop"
    class_path = max(home.glob("class-path-*"), key=lambda file: file.stat().st_mtime).read_text()
    program = ROOT / "tests/interop/hapi/Validator.java"
    command = ["java", "-XX:TieredStopAtLevel=1", f"-Duser.home={home}", "-cp", class_path, str(program)]
    command += [str(ROOT / "target/packages/hl7.fhir.r4.examples-4.0.1.tgz"), "hapi"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def count_errors(validator: subprocess.Popen[str], definitions: list[Path], file: Path) -> int:
    assert validator.stdin and validator.stdout
    texts = file.read_text().splitlines() if file.suffix == ".ndjson" else [file.read_text()]
    count = 0
    for number, text in enumerate(texts, 1):
        resource = json.loads(text)
        base = f"http://hl7.org/fhir/StructureDefinition/{resource['resourceType']}"
        [profile] = resource.get("meta", {}).get("profile", [IPS_BUNDLE if base.endswith("/Bundle") else base])
        question = {"definitions": list(map(str, definitions)), "profile": profile, "text": text}
        print(json.dumps(question), file=validator.stdin, flush=True)
        for error in json.loads(validator.stdout.readline()):
            if not any(value_set in error["message"] for value_set in UNKNOWN_VALUE_SETS):
                print(f"{file}:{number}: {error['location']}: {error['message']}")
                count += 1
    print(f"{file.parent.name}/{file.name}: {len(texts)} resources, {count} errors")
    return count


def main() -> int:
    crate = Path(sys.argv[1])
    files = sorted((PUBLISHED / "current/uds-plus-2.0.0").iterdir())
    uds_plus = [file for file in files if file.name.startswith(("uds-plus", "codesystem", "valueset"))]
    uds_plus.append(PUBLISHED / "packages/hl7.fhir.us.core-6.1.0.tgz")
    submissions = sorted(crate.glob("submission-*/*"))
    assert submissions, "there is no submission"
    validator = start_validator()
    errors = sum(count_errors(validator, uds_plus, file) for file in submissions)
    errors += count_errors(validator, [PUBLISHED / "packages/hl7.fhir.uv.ips-1.1.0.tgz"], crate / "ips.json")
    validator.communicate()
    return 1 if errors else 0


if __name__ == "__main__":
    sys.exit(main())
