"""Arguments that name files."""

from argparse import ArgumentTypeError
from collections.abc import Callable
from pathlib import Path

from iso286cad import filenames


def as_name(given: str) -> str:
    r"""Windows reads the end of "my folder\" as a quotation mark, which no name there can hold."""
    if not filenames.ON_WINDOWS:
        return given
    if '"' in given[:-1]:
        raise ArgumentTypeError(
            f"{given}: a \\ before a closing quote joins it to what follows; leave it out"
        )
    return given.replace('"', "/")


def as_path(given: str) -> Path:
    return Path(as_name(given))


def file_to_write(*suffixes: str) -> Callable[[str], Path]:
    def checked(name: str) -> Path:
        if Path(name).suffix.lower() not in suffixes:
            raise ArgumentTypeError(
                f"{name}: name a file that ends in {suffixes[0]}, so that it replaces no drawing"
            )
        return Path(name)

    return checked
