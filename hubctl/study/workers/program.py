"""The program of a worker process. Its arguments are a scratch folder, and modules to import."""

import gc
import signal
import sys
from importlib import import_module
from pathlib import Path

from hubctl.core.garbage import without_collection


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C stops
    scratch, *preloaded = sys.argv[1:]

    with without_collection():
        from hubctl.study.workers.worker import serve

        for module in preloaded:
            import_module(module)
        gc.freeze()  # what the imports have made would slow down every later collection
    serve(Path(scratch))


if __name__ == "__main__":
    main()
