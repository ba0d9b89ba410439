"""What the user sees when a request cannot be met."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from makebuy import Fault, InputError
from makebuy_web.pages.marks import column_of
from makebuy_web.pages.wording import sentence
from makebuy_web.scenarios.uploads import TOO_LARGE

pages = Blueprint("errors", __name__)
MOST_FAULTS = 20


@pages.app_errorhandler(InputError)
def bad_input(error: InputError) -> ResponseReturnValue:
    """Show the faults. For a form they are an ordinary answer, which a browser should not log as a failure."""
    return _explain(error.faults[:MOST_FAULTS], 200 if request.method == "POST" else 422)


@pages.app_errorhandler(OSError)
def bad_disk(error: OSError) -> ResponseReturnValue:
    """Say which file could not be read or written."""
    return _explain((Fault(error.strerror or str(error), str(error.filename or "")),), 500)


@pages.app_errorhandler(HTTPException)
def refused(error: HTTPException) -> ResponseReturnValue:
    """Say why there is no such page, or why the request is not taken."""
    reason = TOO_LARGE if isinstance(error, RequestEntityTooLarge) else error.description or error.name
    return _explain((Fault(reason),), error.code or 500)


def _explain(faults: tuple[Fault, ...], status: int) -> ResponseReturnValue:
    is_navigation = "text/html" in request.accept_mimetypes.values()
    if is_navigation:
        return render_template("error.html", messages=list(map(_text, faults))), status
    placed = [
        {"text": _text(fault), "source": fault.source, "row": fault.row, "column": column_of(fault)} for fault in faults
    ]
    return {"faults": placed}, status


def _text(fault: Fault) -> str:
    return str(fault) if fault.source else sentence(str(fault))
