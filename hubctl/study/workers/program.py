"""The program of a worker process. Its arguments are a scratch folder, and modules to import."""

import gc
import signal
import sys
from importlib import import_module
from pathlib import Path


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C stops
    scratch, *preloaded = sys.argv[1:]

    # What the imports make lives as long as the process. Searching it for garbage would take a
    # fifth of their time, and slow down every later collection.
    gc.disable()
    from hubctl.study.workers.worker import serve

    for module in preloaded:
        import_module(module)
    gc.freeze()
    gc.enable()
    serve(Path(scratch))


if __name__ == "__main__":
    main()
