"""`makebuy web` as a user starts it: a process of its own, on loopback."""

import http.client
import os
import signal
import subprocess
import sys
from urllib.parse import urlencode, urlsplit

import psutil

PATIENCE = 120
"""Seconds to wait for anything, which allows for a loaded machine."""


class Server:
    def __init__(self, folder, *arguments, environment=None):
        self.folder = folder
        command = [sys.executable, "-m", "makebuy", "web", "--no-browser", "--folder", folder, *map(str, arguments)]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=os.environ | (environment or {})
        )
        self.address = self.process.stdout.readline().removeprefix("Open ").strip()
        parts = urlsplit(self.address)
        assert parts.hostname == "127.0.0.1", self.address
        self.port = parts.port
        self.root = f"http://{parts.netloc}"
        self.token = parts.query.removeprefix("token=")
        self.cookie = {"Cookie": f"makebuy-{self.port}={self.token}"}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.end()

    def end(self):
        """Press Ctrl-C, and return the exit status."""
        self.process.send_signal(signal.SIGINT)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self.process.stdout.close()

    def workers(self):
        return psutil.Process(self.process.pid).children()

    def request(self, method, path, headers, form=None):
        """The status, headers and text of the answer to a request with exactly these headers."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        kind = {"Content-Type": "application/x-www-form-urlencoded"} if form else {}
        try:
            connection.request(method, path, form and urlencode(form), kind | headers)
            answer = connection.getresponse()
            return answer.status, answer.headers, answer.read().decode(errors="replace")
        finally:
            connection.close()
