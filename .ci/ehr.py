"""Runs a program that searches an EHR against a server with awkward habits, on loopback. Usage: ehr.py PROGRAM"""

import gzip
import json
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

TOKEN, NEXT = "t0ken", "Observation?page=a%2Fb+c|d"
LABS = [("patient", "p1"), ("category", "laboratory"), ("date", "ge2024-01-01T00:00:00+01:00"), ("date", "lt2025-01-01")]
PATIENT = {
    "resourceType": "Patient",
    "id": "p1",
    "meta": {"versionId": "3"},
    "identifier": [{"system": "urn:mrn", "value": "17"}],
    "name": [{"family": "O'Neil"}],
    "gender": "female",
}
REMARK = {"resourceType": "OperationOutcome", "issue": [{"severity": "warning", "code": "suppressed"}]}
seen, updates = set(), []


def lab(name, status="final"):
    category = {"system": "http://terminology.hl7.org/CodeSystem/observation-category", "code": "laboratory"}
    return {
        "resourceType": "Observation",
        "id": name,
        "status": status,
        "category": [{"coding": [category]}],
        "code": {"text": "Sodium"},
        "subject": {"reference": "Patient/p1"},
        "valueString": "normal",
    }


def page(resources, following=None):
    """It has no search modes."""
    links = [{"relation": "next", "url": following}] if following else []
    return {"resourceType": "Bundle", "type": "searchset", "entry": [{"resource": it} for it in resources], "link": links}


class Server(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        asked = (url.path, parse_qsl(url.query))
        if self.headers["Authorization"] != f"Bearer {TOKEN}":
            self.answer(401, {})
        elif self.path not in seen:
            seen.add(self.path)
            self.answer(429, {})
        elif asked == ("/fhir/Observation", LABS):
            self.answer(200, page([lab("a"), REMARK, lab("b", status="private"), PATIENT], NEXT))
        elif self.path == f"/fhir/{NEXT}":
            self.answer(200, page([lab("c")], f"http://localhost:{self.server.server_port}/fhir/elsewhere"))
        elif asked == ("/fhir/Patient", [("name", "O'Neil\\, A&B")]):
            self.answer(200, page([PATIENT, REMARK]))
        else:
            self.answer(*((200, PATIENT) if self.path == "/fhir/Patient/p1" else (400, {})))

    def do_PUT(self):
        updates.append((self.path, self.headers["If-Match"], json.loads(self.rfile.read(int(self.headers["Content-Length"])))))
        self.answer(200, REMARK)

    def answer(self, status, resource):
        body = gzip.compress(json.dumps(resource).encode())
        self.send_response(status)
        for name, value in [("Content-Encoding", "gzip"), ("Content-Length", len(body)), ("Retry-After", 0)]:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


server = ThreadingHTTPServer(("127.0.0.1", 0), Server)
threading.Thread(target=server.serve_forever, daemon=True).start()
printed = subprocess.check_output([sys.argv[1], f"http://127.0.0.1:{server.server_port}/fhir", TOKEN], text=True)
lines = [line.split(":")[0] for line in printed.splitlines()]
assert lines == ["lab a", "error page 1, entry[2]", "lab c", "error page 3", "1 by name"], printed
assert "private" not in printed and TOKEN not in printed and "/fhir/elsewhere" not in seen, printed
assert updates == [("/fhir/Patient/p1", 'W/"3"', {**PATIENT, "active": True})], updates
