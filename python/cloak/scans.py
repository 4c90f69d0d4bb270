"""Runs a parameter file for each of several values of one setting."""
import hashlib
import json
import re
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Optional

from .errors import InputError
from .results import Result
from .runs import run
from .settings import FilePath, Settings, setting_texts, value_text

_RECORD = "scan.json"


def _folder_name(value: str) -> str:
    """Returns the value itself where that is a safe name on any system."""
    if re.fullmatch(r"[a-z0-9][a-z0-9.+-]{0,39}|-[0-9][a-z0-9.+-]{0,38}", value):
        return f"run-{value}"
    digest = hashlib.sha256(value.encode(errors="surrogateescape")).hexdigest()[:10]
    return "-".join(["run", *re.findall(r"[A-Za-z0-9.]+", value[:30]), digest])


def _input_files(parameters: Path, settings: list[str]) -> dict[str, str]:
    """Returns a digest of the parameter file, and of each file that it or a setting names."""
    try:
        content = parameters.read_bytes()
    except OSError as error:
        raise InputError(
            f"Cannot read the parameter file '{parameters}': {error.strerror}.") from None
    lines = content.replace(b"\0", b"").decode(errors="replace").splitlines()
    paths = [parameters]
    for folder, texts in ((parameters.parent, lines), (Path(), settings)):
        for text in texts:
            value = text.partition("=")[2].partition(" #")[0]
            paths += [folder / name.strip() for name in {value, *value.split(",")}]
    digests = {}
    for path in paths:
        try:
            if path.is_file():
                digests[path.name] = hashlib.sha256(path.read_bytes()).hexdigest()
        except (OSError, ValueError):
            continue
    return digests


def _read_record(path: Path) -> object:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None


def scan(file: FilePath, key: str, values: Iterable[object], output: FilePath = "scan",
         settings: Settings = None, ranks: int = 1, progress: bool = True,
         launcher: Optional[Sequence[str]] = None) -> list[Result]:
    """Runs the file for each value of one setting, and returns the results in that order.

    Each run has a folder in `output`. Called again, a scan keeps the runs that have finished and
    continues one that was interrupted, unless their settings or files have changed. `progress`
    prints a line for each run to standard error. The other arguments are those of `run`.
    """
    if isinstance(values, (str, bytes)) or not isinstance(values, Iterable):
        raise InputError(f"{key}: the values of a scan must be a list, as in [0, 1, 10].")
    setting_texts(settings)
    texts = [value_text(value) for value in values]
    results = []
    for number, value in enumerate(texts, 1):
        own: dict[str, object] = dict(settings or {})
        own[key] = value
        request: dict[str, object] = {"settings": setting_texts(own),
                                      "files": _input_files(Path(file), setting_texts(own))}
        folder = Path(output) / _folder_name(value)
        record = _read_record(folder / _RECORD)
        if progress:
            print(f"{number} of {len(texts)}: {key} = {value}", end="", file=sys.stderr, flush=True)
        start = time.monotonic()
        is_kept = record == ["finished", request] and (folder / "summary.json").exists()
        try:
            if is_kept:
                results.append(Result(folder))
                continue
            begun = ["begun", request]
            if record is not None and record != begun and any(folder.glob("*.bin")):
                # A restart must never meet the checkpoint of other settings.
                folder.rename(next(name for n in range(1, 10**6) if not (
                    name := folder.with_name(f"{folder.name}-earlier-{n}")).exists()))
            folder.mkdir(parents=True, exist_ok=True)
            (folder / _RECORD).write_text(json.dumps(begun))
            results.append(run(file, own, folder, ranks, launcher=launcher,
                               restart=record == begun and (folder / "checkpoint.bin").exists()))
            if results[-1].summary["status"] != "interrupted":
                (folder / _RECORD).write_text(json.dumps(["finished", request]))
        except OSError as error:
            raise InputError(f"Cannot write to '{folder}': {error.strerror}.") from None
        finally:
            if progress:
                print(", kept" if is_kept else f", {time.monotonic() - start:.0f} s",
                      file=sys.stderr)
    return results
