"""Changes to the register, and its history. Each change finds its standard afresh, so two benches' edits merge."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.correction_table import Row, checked_rows, rows_of
from core.record.standards import Standard, identity
from sessions.archive.summary import Summary
from sessions.laboratory.register import IntermediateCheck, PastCertificate
from sessions.laboratory.settings import Settings

Edits = Mapping[str, Any]  # new values, by field name


def past_certificates(settings: Settings, standard: Standard) -> list[PastCertificate]:
    """Oldest first."""
    return [past for past in settings.past_certificates if past.identity == standard.identity]


def checks_of(settings: Settings, standard: Standard) -> list[IntermediateCheck]:
    """Oldest first; those of one day in the order entered."""
    own = (check for check in settings.intermediate_checks if identity("", check.standard) == standard.identity)
    return sorted(own, key=lambda check: check.date)


def removed_standards(settings: Settings) -> list[PastCertificate]:
    """The last entry of each standard that has left the register."""
    present = {standard.identity for standard in settings.standards}
    return list({past.identity: past for past in settings.past_certificates if past.identity not in present}.values())


def uses_of(settings: Settings, standard: Standard, entries: Iterable[Summary]) -> list[tuple[Summary, list[str]]]:
    """The sessions that used it, newest first, each with the certificates that it had there."""
    certificates = {s.certificate for s in (standard, *past_certificates(settings, standard))} - {""}
    known = {s.identity for s in (*settings.standards, *settings.past_certificates)}

    def is_it(name: str, number: str, certificate: str) -> bool:
        renumbered = identity(name, number) not in known and name == standard.name and certificate in certificates
        return renumbered or identity(name, number) == standard.identity

    real = (entry for entry in entries if entry.state not in ("simulated", "copy"))
    found = ((entry, [used[2] for used in entry.standards if is_it(*used)]) for entry in real)
    return sorted((use for use in found if use[1]), key=lambda use: (use[0].day or date.min, use[0].name), reverse=True)


def current(settings: Settings, seen: Standard) -> Standard:
    """The register's entry for a standard as it was `seen`, which another bench may have changed since."""
    same = [s for s in settings.standards if s == seen] or [
        s for s in settings.standards if s.identity == seen.identity
    ]
    if not same:
        en = "{s} was removed or renumbered meanwhile; leave with Esc and look at the register"
        raise CalbenchError(Msg(en, "{s} 已被删除或改了编号；请按 Esc 返回查看台账", s=seen.title))
    return next((s for s in same if s.certificate == seen.certificate), same[0])


def _under_same_certificate(settings: Settings, seen: Standard) -> Standard:
    """`current`, for a change that belongs to the certificate that was seen."""
    now = current(settings, seen)
    if now.renews(seen) and any(past.certificate == seen.certificate for past in past_certificates(settings, now)):
        en = "{s} got the new certificate {c} meanwhile; leave with Esc and open it again"
        raise CalbenchError(Msg(en, "{s} 已登记新证书 {c}；请按 Esc 返回后重新打开", s=now.title, c=now.certificate))
    return now


def check_unique(settings: Settings, new: Standard) -> None:
    if taken := next((s for s in settings.standards if s.identity == new.identity), None):
        en = "{s} is in the register already; give another number, or press C there for its new certificate"
        raise CalbenchError(Msg(en, "台账中已有 {s}；请换一个编号，或在台账中按 C 登记其新证书", s=taken.title))


def _flagged(settings: Settings, standard: Standard) -> Standard:
    """The entry carries a failed last check, so that every session that copies it does. A recalibration ends it."""
    last = next(reversed(checks_of(settings, standard)), None)
    if last is None or last.passed or (standard.calibrated_on and standard.calibrated_on > last.date):
        return structs.replace(standard, failed_check=None)
    return structs.replace(standard, failed_check=last.date)


def _swapped(settings: Settings, old: Standard | None, new: Standard | None) -> Settings:
    standards = list(settings.standards)
    place = standards.index(old) if old else len(standards)
    standards[place : place + 1] = [_flagged(settings, new)] if new else []
    return structs.replace(settings, standards=tuple(standards))


def _retired(settings: Settings, standard: Standard, today: date) -> Settings:
    past = PastCertificate(**structs.asdict(standard), retired=today)
    return structs.replace(settings, past_certificates=(*settings.past_certificates, past))


def add(settings: Settings, new: Standard) -> Settings:
    """One that was removed takes up its history again."""
    check_unique(settings, new)
    return _swapped(settings, None, new)


def mend(settings: Settings, seen: Standard, edits: Edits) -> Settings:
    """Correct an entry. It leaves no past certificate, and its history follows a new number."""
    old = _under_same_certificate(settings, seen)
    new = structs.replace(old, **edits)
    if new.identity != old.identity:
        check_unique(settings, new)
        if sum(s.identity == old.identity for s in settings.standards) == 1:  # 0.1.0 let two share a number
            settings = _history_moved(settings, old, new)
    return _swapped(settings, old, new)


def _history_moved(settings: Settings, old: Standard, new: Standard) -> Settings:
    past, checks = past_certificates(settings, old), checks_of(settings, old)
    return structs.replace(
        settings,
        past_certificates=tuple(
            structs.replace(p, name=new.name, number=new.number) if p in past else p for p in settings.past_certificates
        ),
        intermediate_checks=tuple(
            structs.replace(c, standard=new.number or new.name) if c in checks else c
            for c in settings.intermediate_checks
        ),
    )


def renew(settings: Settings, seen: Standard, edits: Edits, today: date) -> Settings:
    """Enter a new certificate. The old one is kept whole, and its table of corrections goes with it."""
    old = _under_same_certificate(settings, seen)
    new = structs.replace(old, **edits, indications=(), corrections=())
    if any(new.certificate == s.certificate for s in (old, *past_certificates(settings, old))):
        en, zh = (
            "it has had the certificate {c} already; a new one has a new number",
            "证书 {c} 已登记过；新证书应有新编号",
        )
        raise CalbenchError(Msg(en, zh, c=new.certificate))
    if new.calibrated_on and new.calibrated_on > today:
        raise _not_yet(new.calibrated_on)
    if new.expired(new.calibrated_on) or (old.valid_until and new.valid_until and new.valid_until <= old.valid_until):
        en = "a new certificate is valid beyond its own date, and beyond the old one ({d})"
        raise CalbenchError(Msg(en, "新证书的有效期应晚于其溯源日期和原证书的有效期（{d}）", d=old.valid_until or "-"))
    return _swapped(_retired(settings, old, today), old, new)


def remove(settings: Settings, seen: Standard, today: date) -> Settings:
    """Its certificates and checks stay."""
    old = current(settings, seen)
    return _swapped(_retired(settings, old, today), old, None)


def change_rows(settings: Settings, seen: Standard, added: Iterable[Row], dropped: Iterable[Row] = ()) -> Settings:
    """Add rows to its table of corrections, and drop others."""
    old, gone = _under_same_certificate(settings, seen), list(dropped)
    if old.own_unit != seen.own_unit:
        raise CalbenchError(Msg("its unit was changed to {u} meanwhile", "其单位已被改为 {u}", u=old.own_unit))
    rows, new = [row for row in rows_of(old) if row not in gone], list(added)
    if new:  # a row can always go, even from a table that is not sound
        rows = checked_rows([*rows, *new], old.own_unit)
    indications, corrections = tuple(row[0] for row in rows), tuple(row[1] for row in rows)
    return mend(settings, old, {"indications": indications, "corrections": corrections, "unit": old.own_unit})


def _not_yet(day: date) -> CalbenchError:
    return CalbenchError(Msg("{d} is in the future", "{d} 晚于今天", d=day))


def add_check(settings: Settings, seen: Standard, check: IntermediateCheck, today: date) -> Settings:
    if check.date > today:
        raise _not_yet(check.date)
    if check.found is None or (check.reference is None) != (check.measured is None):
        en = "give both the reference and the measured value, or only the difference"
        raise CalbenchError(Msg(en, "请同时填写参考值和测得值，或只填差值"))
    if check.difference not in (None, check.found):
        en, zh = "measured minus reference is {a}, not {b}", "测得值减去参考值为 {a}，不是 {b}"
        raise CalbenchError(Msg(en, zh, a=f"{check.found:f}", b=f"{check.difference:f}"))
    return _with_checks(settings, seen, [*settings.intermediate_checks, check])


def remove_check(settings: Settings, seen: Standard, check: IntermediateCheck) -> Settings:
    checks = list(settings.intermediate_checks)
    if check in checks:
        checks.remove(check)
    return _with_checks(settings, seen, checks)


def _with_checks(settings: Settings, seen: Standard, checks: Iterable[IntermediateCheck]) -> Settings:
    standard = current(settings, seen)
    return _swapped(structs.replace(settings, intermediate_checks=tuple(checks)), standard, standard)
