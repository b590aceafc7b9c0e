"""Files in the data folder that only their owner may read: keys, users and the audit log.

On Windows the modes do nothing, and a file takes the permissions of its folder.
"""

import os
import sys
import tempfile
from pathlib import Path


def make_private_folder(folder: Path) -> None:
    if not folder.is_dir():
        make_private_folder(folder.parent)
        folder.mkdir(mode=0o700, exist_ok=True)
        _hand_to_folder_owner(folder)


def touch_private(file: Path) -> None:
    """Makes an empty file unless there is one, for a library that would make it readable by all."""
    if not file.exists():
        make_private_folder(file.parent)
        file.touch(mode=0o600)
        _hand_to_folder_owner(file)


def write_private(file: Path, content: bytes) -> None:
    """Replaces the file in one step, so that a reader or a crash never meets half of it."""
    make_private_folder(file.parent)
    descriptor, name = tempfile.mkstemp(dir=file.parent, prefix=".", suffix=".tmp")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(descriptor)
        _hand_to_folder_owner(draft)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def _hand_to_folder_owner(path: Path) -> None:
    # After `sudo gaugectl user add`, the service's own account must still be able to read the file.
    if sys.platform != "win32" and os.geteuid() == 0:
        folder = path.parent.stat()
        os.chown(path, folder.st_uid, folder.st_gid, follow_symlinks=False)
