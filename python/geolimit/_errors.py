"""The exceptions of the package."""


class GeolimitError(Exception):
    """Anything that geolimit refuses or cannot do."""


class InputError(GeolimitError, ValueError):
    """A problem cannot be used as it stands. The message names the place and the cure."""


class OutputError(GeolimitError, OSError):
    """A result could not be written."""


class RejectedError(GeolimitError):
    """A saved result does not pass the check."""
