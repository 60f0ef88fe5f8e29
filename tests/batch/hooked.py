"""The command line, with a fault set off at a chosen step. The settings are JSON in $HOOKS.

A spawned worker imports this script again, so it has the same hooks as a forked one.
"""

import json
import multiprocessing
import os
import signal
import sys
from pathlib import Path

from iso286cad.batch import files
from iso286cad.cli import main

HOOKS = json.loads(os.environ.get("HOOKS", "{}"))
current = None


def reach(step):
    if step != HOOKS.get("step") or current != HOOKS.get("file"):
        return
    if "once" in HOOKS:
        try:
            Path(HOOKS["once"]).touch(exist_ok=False)
        except FileExistsError:
            return
    for name in HOOKS["signals"]:
        number = getattr(signal, name)
        if HOOKS.get("whom") == "group":  # as a terminal does; the tests give this script a group of its own
            os.killpg(0, number)
        elif HOOKS.get("whom") == "parent":
            os.kill(multiprocessing.parent_process().pid, number)
            signal.pause()
        else:
            signal.raise_signal(number)


def hook(owner, name, step):
    plain = getattr(owner, name)

    def hooked(*arguments):
        global current
        if step == "read":
            current = arguments[0].name
        reach(f"before {step}")
        result = plain(*arguments)
        reach(f"after {step}")
        return result

    setattr(owner, name, hooked)


if "step" in HOOKS:  # pytest imports this too, in search of doctests
    hook(files, "read", "read")
    hook(os, "fsync", "flush")
    hook(Path, "rename", "backup")
    hook(Path, "replace", "rename")

if __name__ == "__main__":
    if "start" in HOOKS:
        multiprocessing.set_start_method(HOOKS["start"])
    if "largest" in HOOKS:
        import resource

        sys.dont_write_bytecode = True  # Python would keep a module that is cut short
        resource.setrlimit(resource.RLIMIT_FSIZE, (HOOKS["largest"], HOOKS["largest"]))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    sys.exit(main())
else:
    reach("worker start")
