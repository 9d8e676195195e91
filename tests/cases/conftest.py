import json

import pytest


@pytest.fixture
def run_study():
    """Runs a study from its flags, and gives its summary."""

    def run(study, folder, *flags, workers=1):
        study.main([*map(str, flags), "--out", str(folder), "--workers", str(workers)])
        assert "data:image/png" in (folder / "report.html").read_text("utf-8")
        return json.loads((folder / "summary.json").read_text("utf-8"))

    return run
