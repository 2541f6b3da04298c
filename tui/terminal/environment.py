"""What the environment says about the terminal and the user's language."""

import os

from core.i18n import Lang


def pick_language() -> Lang:
    return "zh" if os.environ.get("CALBENCH_LANG", "").startswith("zh") else "en"
