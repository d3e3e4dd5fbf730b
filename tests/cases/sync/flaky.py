"""flaky.py ANSWERS COMMAND...: runs COMMAND beside an endpoint at $FLAKY that gives these statuses in turn."""

import base64
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

answers = [int(status) for status in sys.argv[1].split(",")]


class Endpoint(BaseHTTPRequestHandler):
    def do_POST(self):
        update = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["update"][0]
        status = answers.pop(0) if answers else 204
        login = base64.b64decode(self.headers.get("Authorization", "Basic ")[6:]).decode()
        print(status, update.split()[0], update.count(" .\n"), login or "-", flush=True)
        if status == 0:
            return
        self.send_response(status)
        self.send_header("WWW-Authenticate", 'Basic realm="test"')
        self.end_headers()

    def log_message(self, *_):
        pass


server = HTTPServer(("127.0.0.1", int(os.environ.get("FLAKY_PORT", "0"))), Endpoint)
threading.Thread(target=server.serve_forever, daemon=True).start()
sys.exit(subprocess.call(sys.argv[2:], env=os.environ | {"FLAKY": f"127.0.0.1:{server.server_port}/update"}))
