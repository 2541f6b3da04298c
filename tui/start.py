"""`python3 -m tui.start [ARGUMENTS]` runs calbench from a checkout, first installing it in `.venv` if need be.

It uses the standard library alone, because nothing else is there yet.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"


def run(command: str, arguments: list[str], extras: str = "") -> None:
    """Become `command` of the environment, which gets the project and its `extras` once for each pyproject.toml."""
    if tuple(sys.version_info) < (3, 11):
        sys.exit("calbench needs Python 3.11 or newer. calbench 需要 Python 3.11 或更高版本。")
    scripts = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
    digest = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()[:16]
    installed = ENVIRONMENT / f"installed-{digest}{extras}"
    if not installed.exists():
        print(f"Installing into {ENVIRONMENT} ...", file=sys.stderr)
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        pip = [str(scripts / "python"), "-m", "pip", "install", "--quiet", "--editable", f".{extras}"]
        if subprocess.call(pip, cwd=ROOT):
            sys.exit("The installation failed; without a network, see docs/installing.md. 安装失败。")
        packages = ("core", "devices", "sessions", "tui")
        subprocess.call([str(scripts / "python"), "-m", "compileall", "-q", *packages], cwd=ROOT)
        installed.touch()
    line = [str(scripts / command), *arguments]
    if os.name == "nt":  # there, exec would hand the console back to the shell
        sys.exit(subprocess.call(line))
    os.execv(line[0], line)


if __name__ == "__main__":
    run("calbench", sys.argv[1:])
