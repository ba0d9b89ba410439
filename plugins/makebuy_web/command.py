"""`makebuy web`. Every other command imports this module too, so it imports the server only when it runs."""

from importlib.util import find_spec
from pathlib import Path

import click

from makebuy import InputError

LIBRARIES = ("cheroot", "filelock", "flask")
"""What the extra ``web`` installs."""


@click.command("web")
@click.argument("file", required=False, type=click.Path(exists=True, path_type=Path))
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: any free one]")
@click.option("--host", default="127.0.0.1", metavar="ADDRESS", help="Where to listen.  [default: 127.0.0.1]")
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    default="makebuy-scenarios",
    metavar="FOLDER",
    help="Where scenarios are kept.  [default: makebuy-scenarios]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def web(file: Path | None, port: int, host: str, folder: Path, no_browser: bool) -> None:
    """Plan in the browser: drop a spreadsheet, see the plan, pin a job, compare.

    FILE is opened at once, and never changed. Ctrl-C ends the page; its scenarios are there the next time.
    """
    if not all(map(find_spec, LIBRARIES)):
        raise InputError(
            "makebuy web needs the extra 'web'. In a clone, run `make web`. Elsewhere, install it with\n"
            '  pip install "PATH/TO/CLONE[web]"    or    pip install "makebuy[web] @ git+URL"'
        )
    from makebuy_web.server import serve

    serve(folder, file, host=host, port=port, open_browser=not no_browser)
