"""The packages use nothing that Windows lacks."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
POSIX_ONLY = re.compile(
    r"(curses|fcntl|grp|posix|pty|pwd|readline|resource|syslog|termios|tty)(\..*)?"
    r"|os\.(fork.*|register_at_fork|wait[34]?|killpg|[gs]et(e?[ug]id|pgid|pgrp|sid|priority)|nice"
    r"|sched_.*|sysconf|uname|getloadavg|f?statvfs|[fl]?chown|mkfifo|lockf|fdatasync|pread|pwrite"
    r"|O_(DIRECTORY|NOFOLLOW|NONBLOCK))"
    r"|signal\.(SIG(ALRM|CHLD|CONT|HUP|KILL|PIPE|QUIT|STOP|USR.)|alarm|pause|setitimer|pthread_.*)"
    r"|socket\.AF_UNIX|time\.(clock_gettime.*|tzset)"
)


def unportable(source):
    """Line and name of each POSIX-only call, and of text files used without an encoding."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names=aliases):
                names = [alias.name for alias in aliases]
            case ast.ImportFrom(module=module, names=aliases):
                names = [f"{module}.{alias.name}" for alias in aliases]
            case ast.Attribute(value=ast.Name(id="os" | "signal" | "socket" | "time" as module)):
                names = [f"{module}.{node.attr}"]
            case ast.Call(func=ast.Attribute(attr="read_text" | "write_text" as name)):
                if len(node.args) + len(node.keywords) == (name == "write_text"):
                    yield node.lineno, name
                continue
            case _:
                continue
        yield from ((node.lineno, name) for name in names if POSIX_ONLY.fullmatch(name))


def test_the_scan_finds_what_it_should():
    source = "import fcntl\nfrom os import fork, replace\nsignal.SIGKILL\np.read_text()\nos.kill"
    assert [line for line, _ in sorted(unportable(source))] == [1, 2, 3, 4]


@pytest.mark.parametrize("package", ["cases", "meshes", "shellfem", "uq"])
def test_no_call_is_posix_only(package):
    found = []
    for file in (ROOT / package).rglob("*.py"):
        source = file.read_text("utf-8")
        found += [
            f"{file}:{line}: {name}"
            for line, name in unportable(source)
            if "/sys/fs/cgroup" not in source.splitlines()[line - 1]  # digits, and only on Linux
        ]
    assert not found
