"""The command: open the dashboard, get a file, show how one is read, or run a model in batch."""

import os
import sys
from collections.abc import Sequence

from dashboard.commands.arguments import parser
from dashboard.commands.outputs import spell_plainly
from dashboard.publishers.catalog import SWITCH
from engine.errors import InputError

_FAILED, _INTERRUPTED = 1, 130


def main(arguments: Sequence[str] | None = None) -> int:
    # Our matrices are small, and BLAS's waiting threads take the cores from ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    spell_plainly()
    try:
        given = parser().parse_args(arguments)
        if given.no_downloads:
            os.environ[SWITCH] = "off"
        # Each command is imported late, so that --help does not wait for pandas.
        if given.command == "read":
            from dashboard.commands.read import execute
        elif given.command == "get":
            from dashboard.commands.get import execute
        elif given.command == "run":
            from dashboard.commands.run import execute
        else:
            from dashboard.commands.serve import execute
        return execute(given)
    except InputError as error:
        message = str(error)
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        place = error.filename or "The output"
        message = f"{place}: {error.strerror}. Check the path and its permissions."
    except KeyboardInterrupt:
        return _INTERRUPTED
    print(f"commodity-risk: {' '.join(message.split())}", file=sys.stderr)
    return _FAILED


if __name__ == "__main__":
    sys.exit(main())
