import time

from core.base.i18n import say

GIVE_UP_S = 20


def until(condition):
    """The condition's first true value."""
    deadline = time.monotonic() + GIVE_UP_S
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)
    return result


def until_problem(hub, words, index=0):
    until(lambda: words in say(hub.monitor(index).problem, "en"))
