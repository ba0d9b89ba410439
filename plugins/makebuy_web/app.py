"""The Flask application: the guard, then the pages."""

from flask import Flask

from makebuy import FILE_BYTES
from makebuy_web.guard import Guard, add_headers
from makebuy_web.pages import compare, data, downloads, errors, home, plan, reading, site, what_if, wording
from makebuy_web.scenarios.folder import Folder
from makebuy_web.work.runs import Runs

LARGEST_REQUEST = FILE_BYTES + 2**20
"""The largest file that is read, with room for the form around it."""


def create_app(folder: Folder, runs: Runs, guard: Guard) -> Flask:
    """Put the pages together over a folder of scenarios."""
    app = Flask("makebuy_web")
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    app.jinja_env.trim_blocks = True
    app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(wording.FILTERS)
    app.before_request(guard.check)
    app.after_request(add_headers)
    site.attach(app, folder, runs)
    for module in (home, reading, data, plan, what_if, compare, downloads, errors):
        app.register_blueprint(module.pages)
    return app
