"""Prints the groups of the suites in the given shared folder, with the cases that its `conform` derives."""

import json
import runpy
import sys
from pathlib import Path

shared = Path(sys.argv[1])
load_suite = runpy.run_path(str(shared / "tools/conform"))["load_suite"]
json.dump([group for suite in sorted(shared.glob("suites/*.json")) for group in load_suite(suite, "")], sys.stdout)
