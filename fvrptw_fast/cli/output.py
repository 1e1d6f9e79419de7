"""The exit statuses, and writing to the two output streams."""

import os
import sys

from fvrptw_fast.display.wording import printable
from fvrptw_fast.model.errors import InputError

OK = 0
NOT_FEASIBLE = 1
BAD_INPUT = 2
INTERRUPTED = 130


def tell(kind: str, message: str) -> None:
    """Print a note or an error on standard error, with the user's text made harmless."""
    print(f"{kind}: " + "\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def output(text: str) -> None:
    """Write to standard output. A reader that has gone away is no error."""
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit would flush again
        if not isinstance(error, BrokenPipeError):  # `| head` has seen enough
            raise InputError(
                f"standard output cannot be written ({error.strerror}); make room"
            ) from None
