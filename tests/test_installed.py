"""The package as a user gets it: built, installed elsewhere, and run outside the checkout."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

pytestmark = pytest.mark.realtime

CHECKOUT = Path(__file__).parents[1]


def test_the_demo_plays_its_tour_from_a_wheel(tmp_path):
    site = tmp_path / "site"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", site, CHECKOUT]
    subprocess.run(pip, check=True, capture_output=True)
    assert not (site / "config").exists()
    assert {path.stem for path in site.glob("firmware_py/config/schemas/*")} == {"layout", "wiring", "rig"}
    run = {
        "cwd": tmp_path,
        "env": {**os.environ, "PYTHONPATH": str(site)},
        "text": True,
        "capture_output": True,
    }
    where = "from firmware_py.files.examples import CONFIG; print(CONFIG)"
    assert subprocess.run([sys.executable, "-c", where], **run).stdout.startswith(str(site))

    plays_its_tour(
        subprocess.run([site / "bin" / "seinhuis", "demo"], stdin=subprocess.DEVNULL, timeout=120, **run)
    )


def plays_its_tour(tour):
    assert (tour.returncode, tour.stderr) == (0, "")
    events = ["route 2 10: accepted", "point 3 reverse", "signal 2 green-flashing", "refused", "signal 2 red"]
    rest = tour.stdout
    for event in [*events, "crossing 14.3 warning", "crossing 14.3 open", "The tour is over"]:
        _, found, rest = rest.partition(event)
        assert found, f"{event} is missing or out of order in\n{tour.stdout}"


class Installation:
    """A new virtual environment, which knows nothing of the checkout."""

    def __init__(self, folder):
        self._bin = folder / "venv" / "bin"
        env = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        self._how = {"cwd": folder, "env": env, "text": True, "stdin": subprocess.DEVNULL}
        subprocess.run([sys.executable, "-m", "venv", self._bin.parent], check=True, **self._how)

    def run(self, program, *arguments):
        done = subprocess.run(
            [self._bin / program, *arguments], capture_output=True, timeout=600, **self._how
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    def start(self, *arguments):
        return subprocess.Popen([self._bin / "seinhuis", *arguments], stdout=subprocess.PIPE, **self._how)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    builder = Installation(folder := tmp_path_factory.mktemp("built"))
    builder.run("pip", "install", "build")
    builder.run("pyproject-build", "--sdist", "--wheel", "--outdir", folder, CHECKOUT)
    return folder


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.long
@pytest.mark.parametrize("source", ["*.whl", "*.tar.gz", "git"])
def test_the_first_hour_works_from_each_source(tmp_path, built, source):
    """The git URL gives the last commit."""
    own = Installation(tmp_path)
    own.run("pip", "install", f"git+{CHECKOUT.as_uri()}" if source == "git" else next(built.glob(source)))
    (package,) = tmp_path.glob("venv/lib/*/site-packages/firmware_py")
    assert files_in(package / "config") == files_in(CHECKOUT / "config")

    own.run("seinhuis", "new", ".")
    assert "is in order" in own.run("seinhuis", "check", "layout.yaml", "wiring.yaml").stdout
    assert "is in order" in own.run("seinhuis", "check", "venlo").stdout
    assert "</svg>" in own.run("seinhuis", "draw", "double-line").stdout
    assert " 0 failed" in own.run("seinhuis", "test", *tmp_path.glob("scenarios/*")).stdout
    assert "is proved in" in own.run("seinhuis", "prove", "layout.yaml").stdout
    plays_its_tour(own.run("seinhuis", "demo", "layout.yaml"))
    with own.start("demo", "--port", "0") as demo:
        try:
            address = next(found[0] for line in demo.stdout if (found := re.search(r"http://\S+", line)))
            for name, content in files_in(CHECKOUT / "firmware_py" / "panel" / "static").items():
                with build_opener(ProxyHandler({})).open(f"{address}{name}") as served:
                    assert served.read() == content
        finally:
            demo.terminate()
            demo.communicate()
    assert demo.returncode == 0


@pytest.mark.long
@pytest.mark.parametrize(("python", "glibc"), [("3.11", 36), ("3.13", 41)], ids=["bookworm", "trixie"])
def test_every_dependency_has_a_wheel_for_the_pi_or_is_in_the_manual(tmp_path, built, python, glibc):
    tags = ["manylinux2014", *(f"manylinux_2_{minor}" for minor in range(17, glibc + 1))]
    pip = [sys.executable, "-m", "pip", "download", "--only-binary=:all:", "--python-version", python]
    pip += ["--dest", tmp_path, *(f"--platform={tag}_aarch64" for tag in tags)]
    done = subprocess.run([*pip, *built.glob("*.whl")], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert list(tmp_path.glob("pyosys-*aarch64.whl"))
    manual = (CHECKOUT / "docs" / "pi.md").read_text(encoding="utf-8")
    for extra in tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["optional-dependencies"][
        "pi"
    ]:
        if subprocess.run([*pip, extra], capture_output=True).returncode:
            assert re.search(rf"\| `{re.match('[a-z]+', extra)[0]}` \|[^|]*{python}", manual)
