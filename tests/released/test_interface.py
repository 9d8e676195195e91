"""Every name, parameter and flag of every release is still there."""

from pathlib import Path

import pytest

from tests.released import interface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
@pytest.mark.parametrize("kind", [interface.names, interface.flags])
def test_nothing_released_is_lost_or_changed(release, kind):
    released = interface.read(release / f"{kind.__name__}.txt")
    assert released
    assert not (broken := interface.broken(released, kind())), "\n".join(broken)


@pytest.mark.parametrize(
    ("now", "kept"),
    [
        ("a b=1 * c d=2", True),
        ("a b=1 new=0 * d=2 other=0 c **options", True),
        ("a b=1 * c", False),
        ("a b=2 * c d=2", False),
        ("a new=0 b=1 * c d=2", False),
        ("a * b=1 c d=2", False),
        ("a b=1 * c d=2 new", False),
    ],
)
def test_only_additions_keep_a_signature(now, kept):
    released = {"f takes": ["a", "b=1", "*", "c", "d=2"]}
    assert (interface.broken(released, {"f takes": now.split()}) == []) == kept
