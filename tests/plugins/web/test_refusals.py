"""Who is refused, and which names and uploads. Every request goes to the test's own server."""

import io
import json
import re
from contextlib import closing

import psutil
import pytest

import makebuy
from makebuy_web.app import LARGEST_REQUEST, create_app
from makebuy_web.guard import Guard
from makebuy_web.scenarios.folder import Folder
from tests.plugins.web.planner import add_scenario

PORT = 8123


@pytest.fixture
def folder(tmp_path):
    with closing(Folder(tmp_path / "scenarios")) as opened:
        yield opened


def admitted(folder, host="127.0.0.1"):
    """Flask's client, which opens no socket, with the cookie."""
    guard = Guard(host, PORT)
    app = create_app(folder, None, guard)
    app.config["SERVER_NAME"] = f"localhost:{PORT}"
    client = app.test_client()
    client.set_cookie(f"makebuy-{PORT}", guard.address("/").partition("token=")[2])
    return client


def test_it_listens_on_loopback_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert [one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN] == ["127.0.0.1"]


def test_every_route_needs_the_token(server, folder):
    rules = list(admitted(folder).application.url_map.iter_rules())
    assert len(rules) > 20
    wrong = {"Cookie": f"makebuy-{server.port}={server.token[::-1]}"}
    for rule in rules:
        path = re.sub("<.*?>", "1", rule.rule)
        for method in rule.methods:
            assert server.request(method, path, {})[0] == 403, (method, path)
        assert server.request("GET", f"{path}?token=%C3%A9", wrong)[0] == 403, path


def test_the_token_becomes_a_cookie_that_scripts_and_other_sites_cannot_use(server):
    status, headers, _ = server.request("GET", f"/?token={server.token}", {})
    assert (status, headers["Location"]) == (302, f"{server.root}/")
    assert {"HttpOnly", "SameSite=Lax"} <= set(headers["Set-Cookie"].split("; "))
    status, headers, _ = server.request("GET", "/static/style.css", server.cookie)
    assert status == 200
    assert "default-src 'self'" in headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Host", "other.invalid:{port}"),
        ("Host", "127.0.0.1.other.invalid:{port}"),
        ("Host", "other.invalid@127.0.0.1:{port}"),
        ("Host", "127.0.0.1:1"),
        ("Host", "[:"),
        ("Origin", "http://other.invalid"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ],
)
def test_other_hosts_and_origins_are_refused_even_with_the_token(server, header, value):
    headers = server.cookie | {header: value.format(port=server.port)}
    assert server.request("GET", f"/?token={server.token}", headers)[0] == 403
    assert server.request("POST", "/examples", headers, {"model": "shop"})[0] == 403


@pytest.mark.parametrize(
    ("host", "asked", "status"),
    [
        ("planner.invalid", "planner.invalid", 200),
        ("planner.invalid", "other.invalid", 403),
        ("0.0.0.0", "192.0.2.7", 200),
        ("0.0.0.0", "other.invalid", 403),
    ],
)
def test_with_host_it_answers_to_that_name(folder, host, asked, status):
    guard = Guard(host, PORT)
    client = create_app(folder, None, guard).test_client()
    query = guard.address("/").partition("?")[2]
    answer = client.get(f"/?{query}", base_url=f"http://{asked}:{PORT}", follow_redirects=True)
    assert answer.status_code == status


def test_an_upload_beyond_the_readers_limit_is_refused_unread(server):
    headers = server.cookie | {"Content-Length": str(LARGEST_REQUEST + 1)}
    assert server.request("POST", "/files", headers)[0] == 413


def test_an_upload_keeps_the_readers_other_limits(folder):
    client = admitted(folder)
    nested = io.BytesIO(b'{"jobs": ' + b"[" * 500 + b"]" * 500 + b"}")
    page = client.post("/files", data={"file": (nested, "deep.json")}).json["go"]
    assert "deep.json: it is nested more than" in client.get(page).text


@pytest.mark.parametrize("name", ["../../../out.csv", "..\\..\\out.csv", "..", "nul", "x" * 300 + ".csv"])
def test_an_uploads_name_leads_nowhere_else(folder, tmp_path, name):
    assert "go" in admitted(folder).post("/files", data={"file": (io.BytesIO(b"mark"), name)}).json
    (copy,) = (path for path in tmp_path.rglob("*") if path.is_file() and path.read_bytes() == b"mark")
    assert copy.parents[2] == folder.path / ".uploads"


def test_several_files_are_one_instance_unless_one_would_be_passed_over(folder, tmp_path):
    makebuy.save(makebuy.example("batches"), tmp_path / "tables")
    client = admitted(folder)

    def files():
        return [(io.BytesIO(path.read_bytes()), path.name) for path in (tmp_path / "tables").iterdir()]

    client.post(client.post("/files", data={"file": files()}).json["go"], data={"name": "All"})
    assert folder.find("All").problem().digest == makebuy.example("batches").digest
    answer = client.post("/files", data={"file": [*files(), (io.BytesIO(b""), "more.xlsx")]})
    assert "one file at a time" in answer.json["faults"][0]["text"]


def test_a_scenarios_name_leads_nowhere_else(server):
    add_scenario(server, "Base", makebuy.example("due-dates"))
    makebuy.save(makebuy.example("due-dates"), server.folder.parent / "instance.json")
    before = set(server.folder.parent.rglob("*"))
    for name in ("../out", "..", "a\\b", ".uploads", "", "CON", "x" * 61, "a\0b"):
        for action in ("copy", "rename"):
            _, _, text = server.request("POST", f"/scenarios/Base/{action}", server.cookie, {"name": name})
            assert "name" in json.loads(text)["faults"][0]["text"]
    for path in ("/scenarios/%2E%2E/files/data.xlsx", "/scenarios/..%2Fscenarios%2FBase/plan", "/static/../guard.py"):
        assert server.request("GET", path, server.cookie)[0] == 404
    assert set(server.folder.parent.rglob("*")) == before


def test_renaming_overwrites_nothing_and_deleting_destroys_nothing(server):
    for name in ("One", "Two"):
        add_scenario(server, name, makebuy.example("due-dates"))
    assert "is taken" in server.request("POST", "/scenarios/One/rename", server.cookie, {"name": "two"})[2]
    assert "/Three/" in server.request("POST", "/scenarios/One/rename", server.cookie, {"name": "Three"})[2]
    server.request("POST", "/scenarios/Three/delete", server.cookie)
    assert server.request("GET", "/scenarios/Three/plan", server.cookie)[0] == 404
    (kept,) = server.folder.glob(".deleted/Three */instance.json")
    assert makebuy.load(kept).digest == makebuy.example("due-dates").digest


def test_a_damaged_scenario_is_named_and_harms_no_other(server):
    (add_scenario(server, "Damaged", makebuy.example("due-dates")) / "result.json").write_text("{")
    assert "cannot be read" in server.request("GET", "/", server.cookie)[2]
    assert "result.json: it is not valid JSON" in server.request("GET", "/scenarios/Damaged/plan", server.cookie)[2]
