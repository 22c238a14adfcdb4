"""The exceptions, one for each way that the library can fail. Each carries its message."""


class Error(Exception):
    """The base of every exception that ecgz raises."""


class ArgumentError(Error, ValueError):
    """An option or argument is out of range, or contradicts another."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed."""


class FileError(Error, OSError):
    """A file could not be opened, read or written."""


class ExistsError(FileError, FileExistsError):
    """The output is there already; `force=True` replaces it."""


class NotFoundError(FileError, FileNotFoundError):
    """A file or a folder is not there."""


class FormatError(Error, ValueError):
    """The input is not what it should be, or is ambiguous."""


class DamagedError(Error):
    """An archive has changed or missing bytes."""


class UnsupportedError(Error):
    """A later format, an unknown method, or a limit passed."""


class InputWarning(UserWarning):
    """An input is untidy, but was read."""
