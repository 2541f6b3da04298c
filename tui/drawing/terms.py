"""On a test's screens, the words that its report has in place of those of a calibration."""

from core.base.i18n import Words
from core.procedures.registry import is_test


def term(procedure: str, words: Words) -> Words:
    if not is_test(procedure):
        return words
    from sessions.documents.terms import for_a_test  # its package takes 12 ms of the start

    return for_a_test(words)
