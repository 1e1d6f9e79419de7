"""A sweep's folder. Every file is written whole, and a row last, so a crash loses only what ran."""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fvrptw_fast.formats.decoding import Decoder
from fvrptw_fast.formats.files import (
    TEMPORARY,
    PathLike,
    as_path,
    check_writable,
    read_bytes,
    replacing,
    write_bytes,
)
from fvrptw_fast.formats.json_values import Json, decoded, top_level
from fvrptw_fast.formats.plan_json import document_text
from fvrptw_fast.formats.tables.sheets import guarded
from fvrptw_fast.model.arrays import Floats
from fvrptw_fast.model.errors import InputError, located, shown
from fvrptw_fast.model.version import __version__
from fvrptw_fast.sweeps.rows import with_gap
from fvrptw_fast.sweeps.table import Row, Sweep

FORMAT = "fvrptw-sweep/1"
MANIFEST = "sweep.json"
RESULTS = "results.csv"
RUNS = "runs"
_KEY = re.compile(r"[\w+][\w.+-]*", re.ASCII)
_OURS = f".{'[0-9a-f]' * 12}{TEMPORARY}"


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    def _file(self, key: str, ending: str) -> Path:
        return self.path / RUNS / f"{key}.{ending}"

    def save(self, row: Row, plan: Json, costs: Floats) -> None:
        key = row["key"]
        text = document_text(plan).encode()
        array = io.BytesIO()
        np.save(array, costs)
        write_bytes(self._file(key, "plan.json"), text)
        write_bytes(self._file(key, "costs.npy"), array.getvalue())
        record = {"row": row, "sizes": {"plan.json": len(text), "costs.npy": array.tell()}}
        write_bytes(self._file(key, "row.json"), json.dumps(record).encode())

    def row(self, key: str) -> Row | None:
        """None unless the combination is there whole."""
        try:
            record = json.loads(self._file(key, "row.json").read_bytes())
            sizes = record["sizes"].items()
            whole = all(self._file(key, ending).stat().st_size == size for ending, size in sizes)
            return dict(record["row"]) if whole else None
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def plan(self, key: str) -> Json:
        with located(path := self._file(key, "plan.json")):
            return dict(decoded(read_bytes(path)))

    def costs(self, key: str) -> Floats:
        try:
            return np.asarray(np.load(self._file(key, "costs.npy")), np.float64)
        except (OSError, ValueError, EOFError):
            raise InputError(
                f"{self._file(key, 'costs.npy')}: it is damaged; delete it and run the sweep again"
            ) from None

    def manifest(self) -> Json:
        with located(path := self.path / MANIFEST):
            text = Decoder(None, []).text(read_bytes(path))
            manifest = {key: decoded(raw) for key, raw in top_level(text, FORMAT).items()}
            shapes = {"settings": dict, "instances": dict, "best_known": dict, "keys": list}
            if not all(
                isinstance(manifest.get(key), kind) for key, kind in shapes.items()
            ) or not all(isinstance(key, str) and _KEY.fullmatch(key) for key in manifest["keys"]):
                raise InputError("it is damaged; restore it, or choose another folder")
        return manifest

    def table(self) -> Sweep:
        """Every finished combination: those of the last command first."""
        manifest = self.manifest()
        rows = (row for key in manifest["keys"] if (row := self.row(key)))
        return Sweep(
            (with_gap(row, manifest["best_known"].get(row["instance"])) for row in rows), self
        )

    def claim(
        self, settings: Json, fingerprints: Mapping[str, str], best_known: Json, keys: Sequence[str]
    ) -> None:
        """Enter the sweep in the manifest, unless the folder belongs to another."""
        manifest: Json = {"settings": settings, "instances": {}, "best_known": {}, "keys": []}
        if (self.path / MANIFEST).exists():
            manifest = self.manifest()
        elif foreign := [name for name in (RESULTS, RUNS) if (self.path / name).exists()]:
            raise InputError(
                f"{self.path}: it has a {foreign[0]} but no {MANIFEST}; choose another folder"
            )
        check_writable(self.path / RESULTS)
        for name, value in settings.items():
            if (recorded := manifest["settings"].get(name)) != value:
                option = "--" + name.replace("_", "-")
                raise InputError(
                    f"{self.path}: it holds a sweep with {option} {_setting(recorded)}, not "
                    f"{_setting(value)}; give the same, or choose another folder"
                )
        for label, digest in fingerprints.items():
            if manifest["instances"].setdefault(label, digest) != digest:
                raise InputError(
                    f"{self.path}: the instance {shown(label)}, or how it is read, has "
                    "changed since "
                    "this sweep began; restore it, or choose another folder"
                )
        manifest["best_known"] |= best_known
        manifest["keys"] = list(dict.fromkeys([*keys, *manifest["keys"]]))
        manifest = {"format": FORMAT, "version": __version__} | manifest
        write_bytes(self.path / MANIFEST, json.dumps(manifest, indent=1).encode())
        try:
            (self.path / RUNS).mkdir(exist_ok=True)
            for leftover in [*self.path.glob(_OURS), *(self.path / RUNS).glob(_OURS)]:
                leftover.unlink()
        except OSError as error:
            raise InputError(
                f"{self.path}: it cannot be written ({error.strerror}); make room"
            ) from None

    def write_results(self, table: Sweep) -> None:
        if table:
            text = io.StringIO()
            writer = csv.DictWriter(
                text, list(dict.fromkeys(name for row in table for name in row))
            )
            writer.writeheader()
            writer.writerows(row | {"instance": guarded(row["instance"])} for row in table)
            with replacing(self.path / RESULTS) as file:
                file.write(text.getvalue().encode(errors="replace"))


def _setting(value: Any) -> str:
    return "left out" if value is None else shown(value)


def load_sweep(folder: PathLike) -> Sweep:
    """The finished combinations in a sweep's folder, in the order of its results.csv."""
    return Folder(as_path(folder)).table()
