"""Joins the suites in ../shared into one, so that `conform` generates and compiles each group once.

Usage: suites.py SHARED WORK_FOLDER

It also writes WORK_FOLDER/reports.json, which is the suite of reports for `verdicts`.
"""

import json
import runpy
import sys
from pathlib import Path

SUITES = [
    *("suites/guides", "suites/pitfalls", "suites/invariants", "suites/hl7-validator"),
    *("cases/rules", "cases/world", "cases/corpus", "cases/reports", "cases/forms"),
]

# Here the command knows more than a program can: it derives each cross-version extension that data names, and has
# resources that no profile of the group compiles in. So same_issues.py passes over them.
COMMAND_KNOWS_MORE = {"cross-version-extensions", "contexts-r5"}

# Its file equals that of `type-ref-checked` but for the id, on the same profile, and has the opposite verdict.
# The profile allows no reference to a Group, so both are refused.
LEFT_OUT = {"type-ref-unchecked"}


def groups_of(shared: Path, suite: str) -> list[dict]:
    file = shared / f"{suite}.json"
    folder, groups = file.parent, json.loads(file.read_text())
    for group in groups:
        for key in ("sources", "dependencies"):
            group[key] = [str(folder / path) for path in group.get(key, [])]
        is_unequal = suite == "cases/reports" and group["name"] in COMMAND_KNOWS_MORE
        # The corpus would make same_issues.py compile HL7's whole extension pack once for each set of dependencies.
        group["sameIssues"] = suite != "cases/corpus" and not is_unequal
        group["cases"] = [case for case in group.get("cases", []) if case["name"] not in LEFT_OUT]
        for case in group["cases"]:
            if "file" in case:
                case["file"] = str(folder / case["file"])
    return groups


def from_differentials(shared: Path, work: Path) -> list[dict]:
    """The guides as `conform --differentials` takes them. A second run of that would compile all other groups again.

    They repeat the cases of other groups, so same_issues.py passes over them.
    """
    conform = runpy.run_path(str(shared / "tools/conform"))
    groups = conform["load_suite"](shared / "suites/guides.json", "")
    for group in groups:
        group["sources"][0] = conform["without_snapshots"](group, work / "sources" / group["name"])
        group.update(name=f"{group['name']} without snapshots", examples=False, sameIssues=False)
    return groups


def main(shared: Path, work: Path) -> None:
    groups = [group for suite in SUITES for group in groups_of(shared, suite)]
    (work / "reports.json").write_text(json.dumps(groups_of(shared, "cases/reports")))
    json.dump(groups + from_differentials(shared, work), sys.stdout)


main(*(Path(argument).resolve() for argument in sys.argv[1:]))
