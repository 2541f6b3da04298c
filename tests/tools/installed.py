"""Install calbench into a clean environment outside the checkout, and use it: `python -m tests.installed wheel|git`."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from pypdf import PdfReader

from tests.tui.process.terminal import Terminal

ROOT = Path(__file__).resolve().parents[2]


def install(source, folder):
    venv.create(folder / "environment", with_pip=True)
    pip = [folder / "environment/bin/python", "-m", "pip", "--quiet"]
    if source == "git":
        subprocess.run([*pip, "install", f"git+{ROOT.as_uri()}"], check=True)
    else:  # as for an offline bench PC: a folder of wheels, then no index
        subprocess.run([*pip, "wheel", "--wheel-dir", folder / "wheels", ROOT], check=True)
        subprocess.run([*pip, "install", "--no-index", "--find-links", folder / "wheels", "calbench"], check=True)
    return folder / "environment/bin/calbench"


def use(calbench):
    with Terminal("demo", command=(calbench,)) as terminal:
        terminal.expect("SIMULATED", "Job and laboratory").send("\x1b[6~\x1b[6~\r\x1b[6~yyyyy\x1b[6~y ")
        terminal.expect("TIME IS UP").send("\x11")
        assert terminal.wait() == 0
    shutil.copy(ROOT / "sessions/self_test/cases/gas-density-annex-i.toml", "case.toml")
    results = json.loads(subprocess.check_output([calbench, "evaluate", "--json", "case.toml"]))["results"]
    assert round(results["error_pct"], 2) == -0.44
    subprocess.run([calbench, "export", "case.toml", "--as", "certificate", "--lang", "zh", "-o", "c.pdf"], check=True)
    text = "".join(page.extract_text() for page in PdfReader("c.pdf").pages)
    assert all(words in text for words in ("校准证书", "0.44", "0.62"))
    for arguments in (["self-test"], ["procedure", "new", "x", "-o", "x.toml"], ["procedure", "check", "x.toml"]):
        subprocess.run([calbench, *arguments], check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ.pop("PYTHONPATH", None)
        os.environ.update(CALBENCH_HOME=scratch, CALBENCH_DIR=scratch, CALBENCH_LANG="en", LANG="C.UTF-8", TERM="xterm")
        use(install(sys.argv[1], Path(scratch)))
        os.chdir(ROOT)
    print(f"installed from {sys.argv[1]}: the demo, an evaluation, a certificate and the self-test work")
