import pkgutil
import runpy
import sys

import pytest

import cases

RUNNABLE = {each.name for each in pkgutil.iter_modules(cases.__path__)} - {"app", "report"}


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
@pytest.mark.parametrize("name", sorted(RUNNABLE))
def test_python_m_shows_the_flags(name, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [name, "--help"])
    with pytest.raises(SystemExit, match="0"):
        runpy.run_module(f"cases.{name}", run_name="__main__")
    program = "shellfem" if name == "cli" else f"python -m cases.{name}"
    assert f"usage: {program} " in capsys.readouterr().out
