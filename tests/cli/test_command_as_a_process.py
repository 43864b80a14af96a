import os
import subprocess
import sys

import pytest

from aqcm_graph import __version__


def run(*arguments, **options):
    """The status, the output, the modules that were imported, and the rest of standard error."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 600} | options
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "aqcm_graph", *arguments], **options)
    lines = done.stderr.decode().splitlines()
    modules = {line.split("|")[-1].strip() for line in lines if line.startswith("import time:")}
    return done.returncode, done.stdout, modules, [line for line in lines if not line.startswith("import time:")]


@pytest.mark.parametrize(("flag", "text"), [("--help", "node,community"), ("--version", __version__)])
def test_help_and_version_import_nothing_heavy(flag, text):
    status, out, modules, _ = run(flag)
    assert status == 0 and text in out.decode()
    assert "argparse" in modules and not modules & {"numpy", "numba", "cdlib"}


def test_a_pipe_gives_utf_8_in_any_locale_without_cdlib():
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONIOENCODING": "ascii"}
    status, out, modules, _ = run("--level", "1", input="from,to\n李,Zoë\n".encode(), env=ascii_only)
    assert (status, out.decode()) == (0, "node,community\n李,0\nZoë,0\n")
    assert "numba" in modules and not modules & {"cdlib", "matplotlib"}


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as closed:
        status, _, _, said = run("--example", "--level", "1", "-q", stdout=closed)
    assert (status, said) == (141, [])
