"""What the environment says about the terminal and the user's language."""

import locale
import os
import sys

from core.base.errors import CalbenchError
from core.base.i18n import Lang
from core.record.binding import coerce, fold_key
from sessions.laboratory.display import DISPLAY_CHOICES


def _locale() -> str:
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if os.environ.get(variable):
            return os.environ[variable]
    if sys.platform == "win32":
        return locale.getlocale()[0] or ""
    return ""


def _setting(name: str) -> str:
    """One value of the bench's file, without the 50 ms that importing all the settings' types would take."""
    from sessions.storage.disk import read_bytes
    from sessions.storage.folders import settings_file
    from sessions.storage.toml_reader import parse

    try:
        tables = parse(read_bytes(settings_file()))
        typed = next((value for key, value in tables.items() if fold_key(key) == name), None)
        return str(coerce(DISPLAY_CHOICES[name], typed) or "") if typed else ""
    except CalbenchError:  # the commands that need the settings report this
        return ""


def is_limited() -> bool:
    """The Linux console has no Chinese and few symbols, and a locale without UTF-8 promises only ASCII."""
    if os.environ.get("TERM", "").split("-")[0] in ("linux", "vt100", "vt102", "vt220", "ansi"):
        return True
    name = os.environ.get("LC_ALL") or os.environ.get("LANG", "")
    return name in ("C", "POSIX") or ("." in name and "utf" not in name.lower())


def wants_plain_glyphs() -> bool:
    return is_limited() or _setting("glyphs") == "plain"


def pick_language() -> Lang:
    """CALBENCH_LANG, else English on a limited terminal, else the bench's setting, else the locale."""
    wish = os.environ.get("CALBENCH_LANG", "")
    if not wish and not is_limited():
        wish = _setting("language").replace("auto", "") or _locale()
    return "zh" if wish.lower().startswith(("zh", "chinese")) else "en"


def wants_mouse() -> bool:
    """CALBENCH_MOUSE=0 leaves the mouse to the terminal, for selecting text."""
    return os.environ.get("CALBENCH_MOUSE") != "0"


def is_remote() -> bool:
    """Over SSH, the network's delay is part of every key's time."""
    return any(os.environ.get(name) for name in ("SSH_CONNECTION", "SSH_TTY", "SSH_CLIENT"))


def has_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)) and os.environ.get("TERM") != "dumb"
