"""The command line. Each command is a module here, imported only when it is called."""

import atexit
import gc
import importlib
import logging
import os
import sys
from collections.abc import Sequence

from beatpath.cli.arguments import build_parser
from beatpath.cli.interrupts import signal_of, stopped_by_signals
from beatpath.cli.output.terminal import LogHandler, say
from beatpath.pipeline.core.errors import InputError, ServerError, UsageError, WarehouseError


def _turn_analytics_off() -> None:
    """Set what Prefect reads when it is imported. The user's own settings win."""
    os.environ.setdefault("PREFECT_SERVER_ANALYTICS_ENABLED", "false")
    os.environ.setdefault("DO_NOT_TRACK", "1")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0; 1 if a source was refused or the work failed; 2 for a wrong call."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # files and pipes get UTF-8 whatever the locale
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    if argv is None:  # the process is ours. Python would search the libraries' objects for garbage again and again
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    arguments = build_parser().parse_args(argv)
    _turn_analytics_off()  # any command may load a secret block
    logger, handler = logging.getLogger("beatpath"), LogHandler()
    logger.addHandler(handler)
    logger.propagate = False
    try:
        with stopped_by_signals():
            status: int = importlib.import_module(f"beatpath.cli.commands.{arguments.command}").main(arguments)
            sys.stdout.flush()
        return status
    except (UsageError, InputError, ServerError, WarehouseError) as error:
        say(f"error: {error}")
        return 2 if isinstance(error, UsageError) else 1
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (OSError, MemoryError) as error:
        say(f"error: {error or 'out of memory'}")
        return 1
    except Exception as error:
        if type(error).__name__ != "IOException":  # DuckDB's, which is not imported for every command
            raise
        say(f"error: {error}\nThe warehouse's files may be damaged. `beatpath check` tells, and a run mends them.")
        return 1
    except KeyboardInterrupt as stop:
        say("stopped")
        status = 128 + signal_of(stop)
        if argv is None:  # Python would wait for the threads that are still counting
            sys.stderr.flush()
            os._exit(status)
        return status
    finally:
        logger.removeHandler(handler)
        logger.propagate = True
