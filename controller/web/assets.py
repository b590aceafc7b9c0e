"""The page's own files, read once and served from memory."""

import hashlib
from pathlib import Path

from aiohttp import web

_FOLDER = Path(__file__).parent / "page"
# Stated here because Windows takes media types from its registry, where .js is often wrong.
_MEDIA_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class Assets:
    def __init__(self) -> None:
        files = sorted(file for file in _FOLDER.rglob("*") if file.suffix in _MEDIA_TYPES)
        self._contents = {file.relative_to(_FOLDER).as_posix(): file.read_bytes() for file in files}
        self.build = hashlib.sha256(b"".join(self._contents.values())).hexdigest()[:16]
        """Changes with any file, so that an open page can tell that it has been upgraded."""

    async def serve(self, request: web.Request) -> web.Response:
        name = request.match_info.get("file", "index.html")
        if name not in self._contents:
            raise web.HTTPNotFound
        headers = {"ETag": f'"{self.build}"', "Cache-Control": "no-cache"}
        if request.headers.get("If-None-Match") == headers["ETag"]:
            return web.Response(status=304, headers=headers)
        media_type = _MEDIA_TYPES[Path(name).suffix]
        return web.Response(body=self._contents[name], content_type=media_type, charset="utf-8", headers=headers)
