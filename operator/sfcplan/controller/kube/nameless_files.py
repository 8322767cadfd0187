"""Files for certificates and keys, as `ssl` reads a key only from a path.

They are in no folder, so not even a process that is killed leaves one behind.
"""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def nameless_file(content: bytes) -> Iterator[str]:
    """Yields a path. On Linux the file is in memory, and elsewhere it can be read only once."""
    if sys.platform == "linux":
        with os.fdopen(os.memfd_create("sfcplan"), "wb", buffering=0) as file:
            file.write(content)
            yield f"/proc/self/fd/{file.fileno()}"
    else:
        with tempfile.TemporaryFile(buffering=0) as file:
            file.write(content)
            file.seek(0)
            yield f"/dev/fd/{file.fileno()}"
