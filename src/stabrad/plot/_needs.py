"""One message where the extra ``plot`` is not installed."""

from importlib import import_module

from stabrad._model.errors import StabradError


class MissingLibrary(StabradError, ImportError):
    """A library of the extra ``plot`` cannot be imported."""


def require(library: str) -> None:
    """Import a library, or say how to get it."""
    try:
        import_module(library)
    except ImportError as error:
        raise MissingLibrary(
            f"pictures and pages need {library}, which cannot be imported ({error}); "
            'run pip install ".[plot]" in the clone of stabrad'
        ) from None
