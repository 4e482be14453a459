"""Where the program keeps what it can make or fetch again."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path


def user_cache() -> Path:
    """The user's cache folder. A user with no home, as in a container, gets a temporary one."""
    with suppress(RuntimeError, KeyError, OSError):
        if (folder := user_cache_path("pmdvrp")).is_absolute():
            return folder
    return temporary_cache()


def temporary_cache() -> Path:
    """Others may have made it first, so see `is_own` before trusting what it holds."""
    user = f"-{os.getuid()}" if hasattr(os, "getuid") else ""
    return Path(tempfile.gettempdir(), f"pmdvrp{user}")


def is_own(folder: Path) -> bool:
    """On Windows, each user has a temporary folder of their own."""
    return not hasattr(os, "getuid") or folder.lstat().st_uid == os.getuid()
