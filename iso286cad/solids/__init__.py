"""Holes, shafts and mates on solids. The only part of the package that imports CadQuery."""

from collections.abc import Iterator
from contextlib import contextmanager

from iso286cad.errors import Error

HOW_TO_INSTALL = 'install it with: pip install "iso286cad[cadquery]"'


class CadQueryMissing(Error, ImportError):
    """The extra `cadquery` is not installed."""


def require_cadquery() -> None:
    try:
        import cadquery  # noqa: F401
    except ImportError as error:
        raise CadQueryMissing(f"this needs CadQuery ({error}); {HOW_TO_INSTALL}") from None


@contextmanager
def quiet_kernel() -> Iterator[None]:
    """Open CASCADE prints its statistics on standard output."""
    from OCP.Message import Message

    messenger = Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            messenger.AddPrinter(printer)
