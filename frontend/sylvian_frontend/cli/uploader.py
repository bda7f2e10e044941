"""The client's side of the upload protocol in docs/api.md."""

import os
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import httpx

from sylvian import InputError
from sylvian.io.archives import is_zip
from sylvian.io.folders import find_groups
from sylvian_platform.checksums import BLOCK, checksum

_RETRY_DELAYS = (0.5, 1, 2, 4, 8, 15, 15, 15)  # a minute, for a server to start again
_ROUNDS = 3
_RESUME = "Run the same command again to resume."
_TUS = {"Tus-Resumable": "1.0.0", "Content-Type": "application/offset+octet-stream"}


def files_to_send(path: Path) -> dict[str, Path]:
    """All of a folder under its own name, as a browser sends it, or a file with its companions."""
    path = Path(os.path.abspath(path))  # noqa: PTH100 (resolving would leave an annexed dataset)
    if path.is_file() and is_zip(path):
        return {path.name: path}
    try:
        root, grouping = find_groups(path)
    except InputError:
        if not path.is_file():
            raise
        return {path.name: path}  # perhaps a companion of what the study already has
    paths = {name for group in grouping.groups for name in group.files} | grouping.unused.keys()
    if not paths:
        raise InputError(f"{path} holds no files.")
    top = f"{root.name}/" if root.name and root != path.parent else ""
    # A link to nothing matters only if it stands for data, as in a dataset not yet fetched.
    absent = {name for name in paths if not (root / name).is_file()}
    for name in sorted(absent - grouping.unused.keys()):
        raise InputError(f"{root / name} is a link to a file that is missing.")
    return {top + name: root / name for name in sorted(paths - absent)}


class Uploader:
    def __init__(self, url: str, token: str) -> None:
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise InputError(f"SYLVIAN_URL must look like http://127.0.0.1:8000, but is '{url}'.")
        if not (token.isascii() and token.isprintable()):
            raise InputError("SYLVIAN_TOKEN is not a token. Make one with 'sylvian user token'.")
        self._reached = False
        self._client = httpx.Client(
            base_url=address,
            headers={"Authorization": f"Bearer {token}"},
            timeout=120,
            verify=httpx.create_ssl_context(),  # heeds SSL_CERT_FILE on loopback too
            trust_env=address.host not in ("127.0.0.1", "localhost"),  # no proxy to reach oneself
        )

    def upload(
        self, study: int, files: Mapping[str, Path], options: Mapping[str, str]
    ) -> list[dict[str, Any]]:
        """Send the files, wait for the import, and return each file's verdict."""
        with self._client:
            batch = self.deliver(study, files, options)
            address, pause = f"/api/v1/batches/{batch['id']}", 0.1
            while batch["state"] not in ("done", "failed"):
                _show(f"Importing: {batch['progress']:.0%}")
                time.sleep(pause := min(pause * 1.2, 2))
                batch = self._request("GET", address, params={"files": "false"}).json()
            _show("")
            return self._request("GET", address).json()["files"]

    def deliver(
        self, study: int, files: Mapping[str, Path], options: Mapping[str, str]
    ) -> dict[str, Any]:
        """Send what has not arrived, and return the batch once it is queued."""
        for _ in range(_ROUNDS):
            listed = [{"path": name, "size": path.stat().st_size} for name, path in files.items()]
            opened = self._request(
                "POST", f"/api/v1/studies/{study}/batches", json={"files": listed}
            )
            batch = opened.json()
            if arrived := sum(file["received"] for file in batch["files"]):
                print(f"Resuming: {arrived / 1e6:,.1f} MB has already arrived.", flush=True)
            for number, file in enumerate(batch["files"], start=1):
                self._send(file, files[file["path"]], f"{number:,} of {len(files):,}")
            _show("Checking")
            sums = {name: checksum(path) for name, path in files.items()}
            body = {"checksums": sums, "options": dict(options)}
            finished = self._request("POST", f"/api/v1/batches/{batch['id']}/finish", json=body)
            if finished.is_success:
                return finished.json()
        raise InputError(f"{finished.json()['detail']} Are they still being written to?")

    def _send(self, file: dict[str, Any], path: Path, turn: str) -> None:
        offset = file["received"]
        with path.open("rb") as stream:
            while offset < file["size"]:
                _show(f"Sending {turn}, {path.name!r}: {offset / file['size']:.0%}")
                stream.seek(offset)
                if not (block := stream.read(min(BLOCK, file["size"] - offset))):
                    raise InputError(f"{path} shrank while it was being sent.")
                headers = _TUS | {"Upload-Offset": str(offset)}
                answer = self._request("PATCH", file["url"], content=block, headers=headers)
                if answer.status_code == 409:  # the answer to an earlier try was lost
                    refusal = answer.json()["detail"]
                    answer = self._request("HEAD", file["url"], headers=_TUS)
                    if int(answer.headers["Upload-Offset"]) == offset:
                        raise InputError(refusal)
                offset = int(answer.headers["Upload-Offset"])

    def _request(self, method: str, url: str, **arguments: Any) -> httpx.Response:
        """Every request of the protocol may be repeated. Returns a success or a 409."""
        for delay in (*_RETRY_DELAYS, None):
            try:
                answer = self._client.request(method, url, **arguments)
            except httpx.TransportError as error:
                fault = str(error) or type(error).__name__
            else:
                self._reached = True
                if answer.is_success or answer.status_code == 409:
                    return answer
                if answer.status_code not in (500, 502, 503, 504):
                    raise InputError(_refusal(answer))
                fault = f"status {answer.status_code}"
            if delay is None or not self._reached:
                break
            time.sleep(delay)
        raise InputError(f"No answer from {self._client.base_url} ({fault}). {_RESUME}")


def _refusal(answer: httpx.Response) -> str:
    if "json" not in answer.headers.get("Content-Type", ""):
        return f"{answer.url} answers {answer.status_code}. Is SYLVIAN_URL a Sylvian server?"
    if answer.status_code == 404:
        return (
            "There is no such study, or you are not a member of it, or the token is for another. "
            "Check --study."
        )
    return str(answer.json().get("detail"))


def _show(status: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\x1b[K{status}", end="", file=sys.stderr, flush=True)
