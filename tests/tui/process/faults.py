"""The command with a fault put in: `Terminal(..., command=faulty(slow_disk(2)))`."""

import sys

from tests.support import ROOT

IMPATIENT = """
import sessions.storage.saver, tui.commands.ending
sessions.storage.saver.PATIENCE_S, tui.commands.ending.LONGEST_S = 1, 3
"""


def faulty(*faults):
    start = f"import os, sys, threading, time; sys.path.insert(0, {str(ROOT)!r})"
    kitty = "os.environ['TEXTUAL_DISABLE_KITTY_KEY'] = '1'"  # a fault may import Textual before the command does
    return sys.executable, "-c", "\n".join((start, kitty, *faults, "import tui.cli; tui.cli.main()"))


def slow_disk(seconds, under=""):
    """Each fsync takes that long, everywhere or `under` one folder."""
    return f"""
def slow_fsync(descriptor, fsync=os.fsync):
    if os.readlink(f"/proc/self/fd/{{descriptor}}").startswith({str(under)!r}):
        time.sleep({seconds})
    fsync(descriptor)
os.fsync = slow_fsync
"""


def at_first_answer(statement):
    """The key that gives the first answer also does `statement`, once the answer is taken."""
    return f"""
from tui.pages.session.work import Work
def replace_once(self, session, replace=Work.replace):
    Work.replace = replace
    replace(self, session)
    {statement}
Work.replace = replace_once
"""
