"""The child process: `python -m spec_interp.oracle.engines NAME` speaks the engine protocol."""

import os
import select
import sys
import threading

from spec_interp.oracle.engines._translating import Translating
from spec_interp.oracle.protocol import serve


def end_with_reader(output: int) -> None:
    """If nobody is left to read the answer, a query that hangs must not keep us running."""
    watch = select.poll()
    watch.register(output, 0)  # a broken pipe is always reported
    watch.poll()
    os._exit(1)


if __name__ == "__main__":
    if hasattr(select, "poll"):
        threading.Thread(target=end_with_reader, args=(os.dup(1),), daemon=True).start()
    serve(Translating(sys.argv[1], known_faults="--known-faults" in sys.argv))
