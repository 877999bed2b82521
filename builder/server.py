"""Serving a folder on this machine only."""

from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path


class _Handler(SimpleHTTPRequestHandler):
    # Windows takes these from its registry, where they are often wrong.
    extensions_map = {
        ".js": "text/javascript",
        ".css": "text/css",
        ".html": "text/html",
        ".bin": "application/octet-stream",
    }

    def handle(self) -> None:
        with suppress(ConnectionError):  # the browser left in the middle of a file
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        """Requests are not logged."""


def make_server(folder: Path, port: int = 0) -> ThreadingHTTPServer:
    """Port 0 takes any free one."""
    return ThreadingHTTPServer(("127.0.0.1", port), partial(_Handler, directory=str(folder)))
