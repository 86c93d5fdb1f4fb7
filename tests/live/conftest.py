import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def site():
    """The site that is to be published, with its live course. It takes minutes, so no test builds one."""
    folder = Path(os.environ.get("TTP_SITE", "nowhere")).resolve()
    if not (folder / "live").is_dir():
        give_up = pytest.fail if os.environ.get("CI") and "TTP_SITE" in os.environ else pytest.skip
        give_up("needs the live course: run `start.py site`, and set TTP_SITE=build/site")
    return folder
