"""Procedure files, and sessions of them."""

from pathlib import Path

from core import engine
from sessions.examples import example_procedures, starter
from sessions.storage.definitions import own_procedure
from tests.support import STAMP, changed, example, replaced, walk

PUBLISHED = {
    path.stem: path.read_text(encoding="utf-8") for path in sorted((Path(__file__).parent / "files").iterdir())
}
TEXTS = {**example_procedures(), "starter": starter("starter"), **PUBLISHED}


def own(name, *pairs):
    """With each old text replaced by the new one that follows it."""
    return own_procedure(replaced(TEXTS[name], pairs))


def source(procedure):
    """Its first example, with a heading and the standards that signing wants."""
    gas = example()
    uses = {source.use for source in procedure.definition.sources.values()} - {""} or {"other"}
    standards = tuple(changed(gas.standards[1], name=use, use=use) for use in sorted(uses))
    session = next(iter(procedure.examples().values()))
    return changed(session, job=gas.job, laboratory=gas.laboratory, instrument=gas.instrument, standards=standards)


def measured(procedure, like=None, **options):
    return walk(like or source(procedure), session=engine.new_session(procedure.blank, STAMP), **options)


def install(archive, *names):
    (archive / "procedures").mkdir(parents=True, exist_ok=True)
    for name in names:
        (archive / "procedures" / f"{name}.toml").write_text(TEXTS[name], encoding="utf-8")
