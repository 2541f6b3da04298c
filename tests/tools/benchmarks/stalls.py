"""The longest time for which the screen cannot answer, during the slowest things that it does."""

from msgspec import structs

from core import engine
from core.workflow.answers import Stamp
from sessions.archive.index import Archive
from sessions.laboratory.bench import Bench
from sessions.laboratory.personnel import changes
from sessions.laboratory.settings import load_settings
from sessions.spreadsheets.workbook import workbook
from tests import staff
from tests.support import NOW, STAMP, changed, example, walk
from tests.tui.process.terminal import Terminal

from .measuring import python, row, saved
from .sessions import large_archive

# The real app, whose loop also notes each time that it was kept waiting.
WATCHED_APP = """
import asyncio, os, time, tui.cli, tui.terminal.app as app
gaps, mount = open(os.environ["GAPS"], "a", buffering=1), app.BenchApp.on_mount
def beat(last):
    now = time.perf_counter()
    gaps.write(f"{now - last}\\n" if now - last > 0.005 else "")
    asyncio.get_running_loop().call_later(0.001, beat, now)
app.BenchApp.on_mount = lambda self: (mount(self), beat(time.perf_counter()))
tui.cli.main()
"""


def longest_ms(terminal, gaps, *moves):
    """`moves` are keys, each followed by what then appears."""
    terminal.read(0.5)
    gaps.write_text("")
    for keys, text in zip(moves[::2], moves[1::2], strict=True):
        for key in [keys] if keys.startswith("\x1b") else keys:
            terminal.send(key)
            terminal.read(0.03)
        terminal.expect(text)
    terminal.read(0.3)
    return 1000 * max(map(float, gaps.read_text().split()), default=0.005)


def run(folder, suncal):
    """On the largest session, with staff listed, beside an archive of 10,000."""
    archive, gaps = large_archive(folder, 2)[0], folder / "gaps"
    bench = Bench(load_settings(), Archive(archive))
    bench.archive.refresh()
    changes.begin(bench, Stamp(NOW, staff.MANAGER), staff.passphrase(staff.MANAGER))
    for name in staff.SIGNERS:
        changes.add(bench, staff.stamp(bench, staff.MANAGER), name, staff.passphrase(name))
    session = walk(example("pitot-tube"))
    (folder / "book.xlsx").write_bytes(workbook(session, engine.printout(session), "en"))
    blank = structs.replace(engine.new_session("pitot-tube", STAMP), job=changed(session, job__record_no=None).job)
    app = {"command": python(WATCHED_APP), "GAPS": str(gaps), "CALBENCH_DIR": str(archive)}
    found = {}
    with Terminal("run", saved(folder, session), **app) as terminal:
        terminal.expect("Verdict")
        found["export"] = longest_ms(terminal, gaps, "e", "Document", "\x1b[6~", "Written")
        found["Monte Carlo"] = longest_ms(terminal, gaps, "c", "1000000 trials")
        signings = []
        for name, done in zip(staff.SIGNERS, ("Next to sign", "Next to sign", "Written"), strict=True):
            signings += ["s", "Your name", f"{name}\r{staff.passphrase(name)}\r", done]
        found["signing"] = longest_ms(terminal, gaps, *signings)
    with Terminal("run", saved(folder, blank), **app) as terminal:
        terminal.expect("Operator").send("\x1b[20~")
        terminal.expect("Verdict")
        proof = f"{staff.OPERATOR}\r{staff.passphrase(staff.OPERATOR)}\r"
        moves = ("i", "File", f"{folder}/book.xlsx\r", "would change", "\r", "Your name", proof, "Imported")
        found["import"] = longest_ms(terminal, gaps, *moves)
    shown = ", ".join(f"{ms:.0f}" for ms in found.values())
    row(f"Longest stall: {', '.join(found)}", f"{shown} ms", "", "", "< 50 ms", max(found.values()) < 50)
