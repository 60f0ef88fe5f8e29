"""Arguments in, exit code out."""

import atexit
import gc
import os
from collections.abc import Sequence
from importlib import import_module

from iso286cad.cli import console
from iso286cad.cli.arguments import parse
from iso286cad.errors import Error


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        # The process is ours. Loading ezdxf makes very many objects that are never garbage.
        gc.set_threshold(100_000, 20, 20)
        atexit.register(gc.freeze)
        # numpy would start a thread for every core, in every worker, and never use them.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    console.prepare()
    try:
        arguments = parse(argv)
        # Each command's module is loaded only when it runs, which keeps the start quick.
        module, function = arguments.run
        code: int = getattr(import_module(f"iso286cad.cli.{module}"), function)(arguments)
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 2
    except Error as error:
        console.complain(error)
        return 2
    except KeyboardInterrupt:
        console.complain("interrupted")
        return 130
    return code
