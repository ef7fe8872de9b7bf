"""The study files and example data that ship with the package."""

import shutil
from pathlib import Path

from eedi_fleet.errors import InputError

_PACKAGE = Path(__file__).parent.parent
# A wheel carries these folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
_FOLDERS = ("configs", "data", "pipelines")


def bundled_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted((_ROOT / "configs").glob("*.toml"))}


def copy_examples(destination: Path) -> list[Path]:
    """Copy the bundled files under `destination`. Nothing is copied if a different file is in the way."""
    targets = {
        destination / source.relative_to(_ROOT): source
        for folder in _FOLDERS
        for source in sorted((_ROOT / folder).rglob("*"))
        if source.is_file() and "__pycache__" not in source.parts
    }
    for target, source in targets.items():
        if target.exists() and target.read_bytes() != source.read_bytes():
            raise InputError(f"{target} exists and differs from the example. Choose an empty folder.")
    for target, source in targets.items():
        if not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
    return list(targets)
