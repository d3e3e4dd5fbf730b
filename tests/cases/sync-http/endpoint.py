"""endpoint.py COMMAND...: runs COMMAND beside endpoints under $ENDPOINTS, each with a habit that its path names.

It prints each request's status, path and scheme of authentication, and the statements applied."""

import hashlib
import os
import subprocess
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs
from urllib.request import parse_http_list, parse_keqv_list

applied = []
first_seen = {}
nonces = ["first", "second"]


def md5(*parts):
    return hashlib.md5(":".join(parts).encode()).hexdigest()


def is_good_digest(field):
    if not field.startswith("Digest "):
        return False
    got = parse_keqv_list(parse_http_list(field[7:]))
    expected = md5(md5("me", "store", "pw"), nonces[0], got["nc"], got["cnonce"], "auth", md5("POST", got["uri"]))
    return got["response"] == expected


class Endpoint(BaseHTTPRequestHandler):
    def answer_to(self, update, login):
        html = [("Content-Type", "text/html")]
        path = self.path[1:]
        if path == "digest" and not is_good_digest(login):
            digest = f'Digest realm="store", nonce="{nonces[0]}", qop="auth"'
            return 401, [("WWW-Authenticate", offer) for offer in ("Negotiate", 'Basic realm="store"', digest)], ""
        if path == "digest" and len(nonces) > 1:
            nonces.pop(0)
        if path == "bearer":
            return 401, [("WWW-Authenticate", "Bearer")], ""
        if path == "basic" and not login:
            return 401, [("WWW-Authenticate", 'Basic realm="store"')], ""
        if path == "busy" and time.monotonic() - first_seen.setdefault(path, time.monotonic()) < 1:
            return 429, [("Retry-After", "1")], ""
        if path == "small" and update.count(" .\n") > 2 or path == "tiny":
            return 413, [], ""
        if path == "away":
            return 307, [("Location", f"http://127.0.0.1:{other.server_port}/basic")], ""
        if path.isdigit():
            return int(path), [("Location", "/basic")] if path[0] == "3" else [], ""
        if path == "login-page":
            return 200, html, "<html><form>Please log in</form></html>"
        if not update.startswith(("INSERT", "DELETE")):
            return 400, [], "no SPARQL"
        applied.extend(update.splitlines()[1:-1])
        return (200, html, "<html>Committed</html>") if path == "report-page" else (204, [], "")

    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        login = self.headers.get("Authorization", "")
        status, fields, body = self.answer_to(form.get("update", [""])[0], login)
        print(status, self.path, login.split(" ")[0] or "-", flush=True)
        self.send_response(status)
        for name, value in [*fields, ("Content-Length", str(len(body)))]:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


server, other = HTTPServer(("127.0.0.1", 0), Endpoint), HTTPServer(("127.0.0.1", 0), Endpoint)
for each in (server, other):
    threading.Thread(target=each.serve_forever, daemon=True).start()
status = subprocess.call(sys.argv[1:], env=os.environ | {"ENDPOINTS": f"http://127.0.0.1:{server.server_port}"})
print(f"status {status}, {len(set(applied))} statements applied")
