import psutil
import pytest

from shellfem.runtime import memory


@pytest.mark.parametrize("file", ["memory.max", "memory/memory.limit_in_bytes"])
def test_a_containers_limit_counts(tmp_path, monkeypatch, file):
    monkeypatch.setattr(memory, "_CGROUP", tmp_path)
    (tmp_path / "memory").mkdir()
    (tmp_path / file).write_text("max\n")
    assert memory.installed() == psutil.virtual_memory().total
    (tmp_path / file).write_text("123456\n")
    assert memory.installed() == 123456
