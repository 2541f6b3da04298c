"""Enrolling staff. Each person's passphrase follows from the name."""

from datetime import timedelta
from unittest import mock

from core.workflow.answers import Stamp
from sessions.archive.index import Archive
from sessions.laboratory import office
from sessions.laboratory.bench import Bench
from sessions.laboratory.personnel import changes, passphrases
from sessions.laboratory.personnel.roster import roster
from sessions.laboratory.settings import load_settings
from sessions.storage.folders import archive_folder
from tests.support import NOW

MANAGER, OPERATOR, CHECKER, APPROVER = "Manager M", "Operator A", "Checker B", "Approver C"
SIGNERS = (OPERATOR, CHECKER, APPROVER)


def new_bench():
    return Bench(load_settings(), Archive(archive_folder(None, "")))


def passphrase(name):
    return f"secret of {name}"


def stamp(bench, name, at=NOW, words=None):
    """As the person gets it by giving the passphrase."""
    return Stamp(at, name, key=passphrases.unlock(roster(bench.link).person(name), words or passphrase(name)))


def enrol(bench, names=SIGNERS):
    """List the manager and `names`, with every role, since yesterday. Their keys open quickly. Gives the manager."""
    with mock.patch.object(passphrases, "ROUNDS", 1):
        changes.begin(bench, Stamp(NOW - timedelta(days=1), MANAGER), passphrase(MANAGER))
        manager = stamp(bench, MANAGER)
        for name in names:
            changes.add(bench, manager, name, passphrase(name))
    return manager


def signed(bench, session, names=SIGNERS):
    """Signed digitally by each of `names` in turn."""
    for name in names:
        session = office.sign(bench, session, stamp(bench, name), "")
    return session
