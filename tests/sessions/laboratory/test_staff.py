"""The staff list and digital signatures, on two benches and one folder."""

from base64 import b64decode
from datetime import timedelta

import pytest
from asn1crypto import keys, pem
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from msgspec import structs

from core import review
from core.base.errors import CalbenchError
from core.record.keys import fingerprint
from core.record.seal import customers_copy, with_signature
from core.workflow.answers import Stamp
from sessions.laboratory import office
from sessions.laboratory.personnel import changes, passphrases
from sessions.laboratory.personnel.roster import roster
from sessions.storage.files import dumps, loads
from tests.staff import APPROVER, CHECKER, MANAGER, OPERATOR, SIGNERS, enrol, new_bench, passphrase, signed, stamp
from tests.support import NOW, approved, changed, english, example

LATER = NOW + timedelta(hours=1)
REAL_ROUNDS = passphrases.ROUNDS


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.setattr(passphrases, "ROUNDS", 1)
    return new_bench()


@pytest.fixture
def manager(bench):
    return enrol(bench)


@pytest.fixture
def on_second(tmp_path, monkeypatch):
    """Runs a function of a second bench, which has its own folders."""

    def run(action=lambda second: roster(second.link)):
        with monkeypatch.context() as patch:
            patch.setenv("CALBENCH_HOME", str(tmp_path / "second"))
            return action(new_bench())

    return run


def refused(cause):
    return pytest.raises(CalbenchError, match=cause)


def with_last(session, **values):
    return structs.replace(
        session, signatures=(*session.signatures[:-1], structs.replace(session.signatures[-1], **values))
    )


def rewrite(bench, change):
    bench.link.path.write_text(change(bench.link.path.read_text(encoding="utf-8")), encoding="utf-8")


def test_signatures_are_ed25519_over_the_content_and_verify_alone_in_the_customers_copy(bench, manager):
    session = loads(dumps(signed(bench, example())))
    for signature in session.signatures:
        key = Ed25519PublicKey.from_public_bytes(b64decode(signature.key))
        key.verify(b64decode(signature.proof), signature.content_sha256.encode())
    assert review.verify(loads(dumps(customers_copy(session)))).signatures == [True] * 3
    found = office.verify(bench, session)
    assert (found.faults, found.notes) == ([], [])


def test_a_private_key_is_pkcs8_with_a_slow_derivation(monkeypatch):
    info = keys.EncryptedPrivateKeyInfo.load(
        pem.unarmor(passphrases.lock(passphrases.new_key(), "long enough").encode())[2]
    )
    assert info["encryption_algorithm"].kdf_iterations == REAL_ROUNDS >= 600_000
    with refused("at least 8"):
        passphrases.lock(passphrases.new_key(), "short   ")


def test_a_forged_or_moved_signature_is_refused(bench, manager):
    session = signed(bench, example(), SIGNERS[:2])
    other = signed(bench, changed(example(), instrument__serial="other"), SIGNERS[:2])
    forged = passphrases.new_key().sign(session.signatures[1].content_sha256)
    for proof in (forged, other.signatures[1].proof, session.signatures[0].proof, "not Base64 口"):
        with refused(r"Checker B \(Checker\) does not hold: its digital signature is forged, or was made for another"):
            signed(bench, with_last(session, proof=proof), [APPROVER])
    with refused("changed after signing"):
        signed(bench, structs.replace(session, signatures=other.signatures), [APPROVER])
    with refused("digital signature is missing"):
        signed(bench, with_last(session, proof=""), [APPROVER])


def test_a_key_attested_for_another_role_does_not_approve(bench, manager):
    session, checker = signed(bench, example(), SIGNERS[:2]), stamp(bench, CHECKER)
    borrowed = review.Attestation(manager.key.public, session.signatures[1].attestation)
    assert "did not attest its key" in english(review.faults(review.sign(session, checker, attestation=borrowed)))


def test_a_resealed_record_needs_the_approvers_key(bench, manager):
    session = signed(bench, example())
    last = session.signatures[-1]
    altered = changed(structs.replace(session, signatures=session.signatures[:-1]), job__certificate_no="C-9")
    assert "is forged" in english(review.faults(with_signature(altered, last)))


def test_a_wrong_passphrase_a_bare_name_and_a_stranger_are_refused(bench, manager):
    with refused("not the passphrase of Operator A"):
        stamp(bench, OPERATOR, words=passphrase(CHECKER))
    for bare in (Stamp(NOW, OPERATOR), Stamp(NOW, OPERATOR, key=manager.key)):
        with refused("the passphrase of Operator A is needed"):
            office.sign(bench, example(), bare, "")
    with refused("Nobody is not on the staff list"):
        office.check_role(bench, Stamp(NOW, "Nobody"), "checker", "gas-density")
    with refused("only the manager, Manager M"):
        changes.add(bench, stamp(bench, OPERATOR), "Friend", "long enough")


def test_roles_are_per_procedure_and_all_includes_later_ones(bench, manager):
    changes.edit(bench, manager, CHECKER, roles=[("checker", "fuel-meter"), ("approver", "gas-density")])
    with refused("Checker B does not hold the role of Checker"):
        signed(bench, example(), SIGNERS[:2])
    office.check_role(bench, stamp(bench, CHECKER), "checker", "fuel-meter")
    office.check_role(bench, stamp(bench, APPROVER), "checker", "added-next-year")
    assert review.faults(signed(bench, example(), (OPERATOR, APPROVER, CHECKER))) == []


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            lambda text: text.replace("[[staff.people]]", '[[staff.people]]\nname = "Eve"\n[[staff.people]]', 1),
            "by hand.*Eve",
        ),
        (lambda text: text.replace(CHECKER, "Eve"), "by hand.*Eve"),
        (lambda text: text[: text.index("[staff]")] + text.splitlines()[-1], "has been removed"),
    ],
)
def test_a_list_changed_by_hand_is_refused_until_the_manager_restores_it(bench, manager, change, cause):
    rewrite(bench, change)
    with refused(cause):
        signed(bench, example())
    with refused(cause):
        changes.add(bench, manager, "Newcomer", "long enough")
    changes.restore(bench, manager)
    assert signed(bench, example()).certified
    assert roster(bench.link).staff.find("Eve") is None


def test_a_bench_new_to_the_archive_pins_no_altered_list(bench, manager, on_second):
    rewrite(bench, lambda text: text.replace(CHECKER, "Eve"))
    assert on_second().staff is None
    assert "by hand" in str(on_second().refusal)


def test_forgetting_the_file_does_not_bring_typed_names_back(bench, manager):
    bench.link.path.unlink()
    bench.link.forget()
    with refused("has been removed"):
        office.sign(bench, example(), Stamp(NOW, OPERATOR), "")


def test_an_older_list_is_refused(bench, manager):
    before = bench.link.path.read_text(encoding="utf-8")
    changes.mark_left(bench, manager, CHECKER)
    rewrite(bench, lambda text: before)
    with refused("an older list was put back"):
        signed(bench, example())


def test_self_made_keys_and_stripped_signatures_do_not_pass(bench, manager, on_second):
    real = bench.link.path.read_text(encoding="utf-8")
    rewrite(bench, lambda text: text[: text.index("[staff]")] + text.splitlines()[-1])
    on_second(enrol)
    forged, begun = on_second(lambda second: (signed(second, example()), signed(second, example(), [OPERATOR])))
    with refused("signed by another key"):
        signed(bench, example())
    rewrite(bench, lambda text: real)
    assert review.faults(forged) == []
    assert "not the one that this bench has pinned" in english(office.verify(bench, forged).faults)
    with refused("not the one that this bench has pinned"):
        signed(bench, begun, [CHECKER])
    assert "only a typed name" in english(office.verify(bench, approved(example())).faults)


def test_typed_approvals_from_before_stand_but_typed_signatures_do_not_count(bench):
    old, begun = approved(example()), approved(example(), SIGNERS[:2])
    changes.begin(bench, Stamp(LATER, OPERATOR), passphrase(OPERATOR))
    changes.add(bench, stamp(bench, OPERATOR), APPROVER, passphrase(APPROVER))
    found = office.verify(bench, old)
    assert not found.faults
    assert "names are typed" in english(found.notes)
    with refused("only a typed name"):
        signed(bench, begun, [APPROVER])
    again = signed(bench, begun, [OPERATOR])
    assert [signature.is_digital for signature in again.signatures] == [True]
    with refused("cannot be mixed"):
        approved(again, [CHECKER])


def test_a_forgotten_passphrase_and_a_leaver_harm_no_old_record(bench, manager):
    old, begun, leaver = signed(bench, example()), signed(bench, example(), SIGNERS[:2]), stamp(bench, CHECKER)
    later = structs.replace(manager, at=LATER)
    changes.renew_key(bench, later, OPERATOR, "a new passphrase")
    changes.mark_left(bench, later, CHECKER)
    for session in (old, signed(bench, begun, [APPROVER])):
        assert office.verify(bench, session).faults == []
    fresh = office.sign(bench, example(), stamp(bench, OPERATOR, words="a new passphrase"), "")
    with refused("Checker B has left"):
        office.sign(bench, fresh, leaver, "")
    kept = review.Attestation(manager.key.public, old.signatures[1].attestation)
    late = review.sign(fresh, structs.replace(leaver, at=LATER + timedelta(days=1)), attestation=kept)
    assert "after its key was withdrawn" in office.distrust(bench, late).en


def test_a_passphrase_is_changed_on_one_bench_and_used_on_another(bench, manager, on_second):
    begun = signed(bench, example(), [OPERATOR])
    changes.change_passphrase(bench, stamp(bench, CHECKER), "另一个 long 口令")
    checked = on_second(
        lambda second: office.sign(second, begun, stamp(second, CHECKER, words="另一个 ｌｏｎｇ 口令"), "")
    )
    assert office.verify(bench, signed(bench, checked, [APPROVER])).faults == []
    assert "PRIVATE KEY" not in bench.link.path.with_suffix(".log").read_text(encoding="utf-8")


def test_other_benches_follow_handovers(bench, manager, on_second):
    old = signed(bench, example())
    on_second()
    changes.hand_over(bench, manager, stamp(bench, APPROVER))
    changes.renew_key(bench, stamp(bench, APPROVER, LATER), APPROVER, "a new passphrase")
    assert (on_second().refusal, on_second().staff.manager.name) == (None, APPROVER)
    found = office.verify(bench, old)
    assert not found.faults
    assert "an earlier manager" in english(found.notes)
    kept = review.Attestation(manager.key.public, old.signatures[0].attestation)
    late = review.sign(example(), stamp(bench, OPERATOR, NOW + timedelta(days=1)), attestation=kept)
    assert "no longer the manager" in office.distrust(bench, late).en
    with refused("only the manager, Approver C"):
        changes.mark_left(bench, manager, CHECKER)


def test_after_a_lost_managers_passphrase_each_bench_must_accept_the_new_key(bench, manager, on_second):
    old, successor = signed(bench, example()), stamp(bench, APPROVER)
    on_second()
    with refused("another listed person"):
        changes.start_afresh(bench, Stamp(NOW, MANAGER), "long enough")
    changes.take_over(bench, successor)
    assert "another key" in str(on_second().refusal)
    with refused("not the fingerprint"):
        on_second(lambda second: changes.accept(second, fingerprint(manager.key.public)))
    on_second(lambda second: changes.accept(second, fingerprint(successor.key.public).lower()))
    assert on_second().refusal is None
    assert on_second(lambda second: office.verify(second, old)).faults == []
