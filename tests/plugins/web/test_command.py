import re
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import makebuy
from tests.plugins.web.server import PATIENCE


def run(program, *words, cwd):
    command = [sys.executable, "-c", f"import sys\nfrom makebuy._cli import main\n{program}", *map(str, words)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=PATIENCE, check=False)


def test_without_the_extra_it_says_how_to_install_it(tmp_path):
    done = run("sys.modules['flask'] = None; main()", "web", "--no-browser", cwd=tmp_path)
    assert done.returncode == 2
    assert 'pip install "PATH/TO/CLONE[web]"' in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_other_commands_import_nothing_of_the_server(tmp_path):
    done = run("main(standalone_mode=False); print(*sys.modules, file=sys.stderr)", "list", cwd=tmp_path)
    imported = {name for name in done.stderr.split() if re.match("makebuy_web|flask|werkzeug|cheroot|filelock", name)}
    assert imported == {"makebuy_web", "makebuy_web.command"}


def test_a_folder_or_a_port_that_is_in_use_is_refused(server, tmp_path):
    same_folder = run("main()", "web", "--no-browser", "--folder", server.folder, cwd=tmp_path)
    assert (same_folder.returncode, "another `makebuy web` uses it" in same_folder.stderr) == (2, True)
    same_port = run("main()", "web", "--no-browser", "--port", server.port, cwd=tmp_path)
    assert (same_port.returncode, "choose another --host or --port" in same_port.stderr) == (2, True)


def test_the_browser_is_opened_at_the_printed_address(tmp_path):
    opener = "import _thread, webbrowser; webbrowser.open = lambda address: (print(address), _thread.interrupt_main())"
    done = run(f"{opener}; main()", "web", cwd=tmp_path)
    printed, opened = done.stdout.splitlines()
    assert (done.returncode, printed) == (0, f"Open {opened}")


def test_it_names_no_model():
    names = re.compile("|".join(rf"[\"'`]{name}[\"'`]" for name in makebuy.models()))
    sources = [path for path in Path(str(files("makebuy_web"))).rglob("*") if path.suffix in (".py", ".js", ".html")]
    assert len(sources) > 40
    assert [path.name for path in sources if names.search(path.read_text("utf-8"))] == []
