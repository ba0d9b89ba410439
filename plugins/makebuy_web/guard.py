"""Who may use the page: whoever has the token of the printed address, by this server's own name, from its own pages."""

import ipaddress
import secrets
import socket
from urllib.parse import urlsplit

from flask import Response, redirect, request
from werkzeug.wrappers import Response as AnyResponse

EVERY_INTERFACE = ("0.0.0.0", "::")
LOOPBACK = ("localhost", "127.0.0.1", "::1")
HEADERS = {
    # Only the page's own files may run, so a user's text could not even if it were ever taken for markup.
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    """The check that every request passes first, with a token that is new at each start."""

    def __init__(self, host: str, port: int) -> None:
        self._host = host.lower()
        self._port = port
        self._token = secrets.token_urlsafe(32)
        # Browsers share a host's cookies between its ports.
        self._cookie = f"makebuy-{port}"

    @property
    def is_local(self) -> bool:
        """Whether only this machine can reach the server."""
        return self._host in LOOPBACK

    def address(self, page: str) -> str:
        """Return the address that lets a browser in, and leads it to a page."""
        name = socket.gethostname() if self._host in EVERY_INTERFACE else self._host
        bracketed = f"[{name}]" if ":" in name else name
        return f"http://{bracketed}:{self._port}{page}?token={self._token}"

    def check(self) -> AnyResponse | None:
        """Refuse the current request, trade its token for a cookie, or let it pass by returning None."""
        host = request.headers.get("Host", "")
        if not self._is_own(host):
            return _refusal("This server does not answer to that host name.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            return _refusal("This server does not answer other sites.")
        if request.method == "GET" and self._is_token(request.args.get("token", "")):
            return self._admit()
        if not self._is_token(request.cookies.get(self._cookie, "")):
            return _refusal("Open the address that `makebuy web` printed. It has a token, which is new at each start.")
        return None

    def _admit(self) -> AnyResponse:
        """Set the cookie, and take the token out of the address bar."""
        response = redirect(request.base_url)
        response.set_cookie(self._cookie, self._token, httponly=True, samesite="Lax")
        return response

    def _is_token(self, text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), self._token.encode())

    def _is_own(self, host: str) -> bool:
        """Tell whether a Host header names this server. Any other name could be an outsider's, pointed at it."""
        try:
            parts = urlsplit(f"//{host}")
            name, port = parts.hostname or "", parts.port or 80
        except ValueError:
            return False
        if port != self._port or "@" in host:
            return False
        if self._host in EVERY_INTERFACE:
            return name in ("localhost", socket.gethostname().lower()) or _is_numeric(name)
        return name in LOOPBACK if self.is_local else name == self._host


def add_headers(response: Response) -> Response:
    """Add the protective headers that a response has not set for itself."""
    for name, value in HEADERS.items():
        response.headers.setdefault(name, value)
    return response


def _refusal(reason: str) -> Response:
    return Response(reason, 403, mimetype="text/plain")


def _is_numeric(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
