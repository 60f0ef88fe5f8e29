"""The errors that iso286cad raises."""


class Error(Exception):
    """The base of every error of ours."""


class DesignationError(Error, ValueError):
    """A size, class or fit that cannot be read, or that the standard does not define."""


class UsageError(Error, ValueError):
    """An option or a setting that cannot be followed."""


class FileError(Error):
    """A file that cannot be read or written."""


class Unreadable(Exception):
    """Why a file cannot be read, and the way out. The caller adds the file's name."""
