"""Arguments and messages. Commands import what they run only when they run, to start quickly."""

import _thread
import io
import os
import sys
import threading
from typing import Any

from leptofit.errors import Finding, LeptofitError
from leptofit.execution.process import tune


def main() -> None:
    from leptofit.cli.app import app
    from leptofit.cli.wording import error_text, finding_text, labelled, worded

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    tune()
    os.environ["PYDANTIC_DISABLE_PLUGINS"] = "__all__"  # it would look in every installed package
    sys.unraisablehook = _keep_interrupt
    try:
        app(prog_name="leptofit")
    except LeptofitError as error:
        count, text = len(error.findings), error_text(error)
        heading = worded(f"{count:,} errors:")
        sys.exit(labelled("error", text) if count == 1 else f"{heading}\n{text}")
    except KeyboardInterrupt:
        sys.exit(130)
    except MemoryError:
        finding = Finding("out of memory.", "Lower 'workers' in params.yaml, and run again.")
        sys.exit(labelled("error", finding_text(finding)))
    except OSError as error:
        remedy = "Check the path and its permissions, and that the disk has room."
        finding = Finding(f"{error.strerror or error}.", remedy, str(error.filename or ""))
        sys.exit(labelled("error", finding_text(finding)))


def _keep_interrupt(event: Any) -> None:
    """Python drops a Ctrl-C that lands in a destructor or a callback, so send it again."""
    if event.exc_type is KeyboardInterrupt:
        threading.Timer(0.05, _thread.interrupt_main).start()
    else:
        sys.__unraisablehook__(event)
