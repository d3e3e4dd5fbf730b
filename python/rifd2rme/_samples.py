"""The samples and the course's notebooks, which come with the package."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rifd2rme._options import PathLike

if TYPE_CHECKING:
    from pathlib import Path


def copy_samples(folder: PathLike | None = None) -> Path:
    """Copies them to a folder that is not there yet, or else to a temporary one, and gives that."""
    import shutil
    import tempfile
    from pathlib import Path

    target = Path(tempfile.mkdtemp(prefix="rifd2rme-")) / "samples" if folder is None else Path(folder)
    shutil.copytree(Path(__file__).parent / "samples", target)
    shutil.copytree(Path(__file__).parent / "notebooks", target / "notebooks")
    return target
