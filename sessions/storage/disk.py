"""Reading and writing whole files safely, with errors that an operator can act on."""

import codecs
import contextlib
import errno
import os
import re
import time
from collections.abc import Callable, Iterator
from itertools import count, takewhile
from pathlib import Path
from typing import TypeVar

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.storage.rights import follow_file, follow_folder

T = TypeVar("T")
MAX_BYTES = 8 * 2**20
WINDOWS = os.name == "nt"
_ACCESS_DENIED, _SHARING_VIOLATIONS = 5, (32, 33, 1224)  # Windows' codes: open, locked or mapped elsewhere
_PAUSES_S = (0.01, 0.02, 0.04, 0.08, *(0.1,) * 18)  # about two seconds

CUT_OFF = Msg("the file is cut off before its end", "文件不完整，结尾被截断")
EXISTS = Msg("a file of that name already exists", "同名文件已存在")
_FULL = Msg("the disk is full", "磁盘已满")
_DENIED = Msg("permission is denied, or it is read-only", "没有权限，或为只读")
_HELD = Msg("it is in use by another program; close it there", "文件正被其他程序占用，请先在该程序中关闭")
_HELD_OR_DENIED = Msg(
    "it is in use by another program, or closed to this account", "文件正被其他程序占用，或本账户无权访问"
)
_CAUSES = {
    errno.ENOENT: Msg("there is no such file or folder", "文件或目录不存在"),
    errno.ENOTDIR: Msg("part of the path is not a folder", "路径中有一部分不是目录"),
    errno.EISDIR: Msg("it is a folder", "这是一个目录"),
    errno.EEXIST: EXISTS,
    errno.ENAMETOOLONG: Msg("the name is too long", "名称过长"),
    errno.EIO: Msg("the disk or network share reports a fault", "磁盘或网络共享出错"),
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT, errno.EFBIG), _FULL),
    **dict.fromkeys((errno.EACCES, errno.EPERM, errno.EROFS), _DENIED),
}
_MARKS = (
    *((mark, "utf-32") for mark in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    *((mark, "utf-16") for mark in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
    (codecs.BOM_UTF8, "utf-8"),
)


class _StillRefusedError(OSError):
    """Windows says "access denied" both for a file that is open elsewhere and for one that is forbidden."""


def failure(error: OSError, path: Path) -> CalbenchError:
    """The system's error in the operator's words."""
    if getattr(error, "winerror", None) in _SHARING_VIOLATIONS:
        return CalbenchError(_HELD, str(path))
    if isinstance(error, _StillRefusedError):
        return CalbenchError(_HELD_OR_DENIED, str(path))
    unknown = Msg("system error: {e}", "系统错误：{e}", e=error.strerror or error)
    return CalbenchError(_CAUSES.get(error.errno or 0, unknown), str(path))


def _may_be_held(error: OSError) -> bool:
    if code := getattr(error, "winerror", None):
        return code == _ACCESS_DENIED or code in _SHARING_VIOLATIONS
    return WINDOWS and error.errno == errno.EACCES  # `open` drops Windows' own code


def patiently(action: Callable[[], T]) -> T:
    """On Windows, a virus scanner or another bench that merely reads a file keeps others from it for a moment."""
    pauses = iter(_PAUSES_S)
    while True:
        try:
            return action()
        except OSError as error:
            if not _may_be_held(error):
                raise
            if pause := next(pauses, None):
                time.sleep(pause)
            elif getattr(error, "winerror", None) in _SHARING_VIOLATIONS:
                raise
            else:
                raise _StillRefusedError(*error.args) from None


def remove(path: Path) -> None:
    """Delete a file, if it is there."""
    try:
        patiently(lambda: path.unlink(missing_ok=True))
    except OSError as error:
        raise failure(error, path) from None


def read_bytes(path: Path) -> bytes:
    """A whole file of at most MAX_BYTES."""

    def read() -> bytes:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)

    try:
        data = patiently(read)
    except OSError as error:
        raise failure(error, path) from None
    if len(data) > MAX_BYTES:
        en, zh = "the file is larger than the limit of {n} MB", "文件超过 {n} MB 的上限"
        raise CalbenchError(Msg(en, zh, n=MAX_BYTES // 2**20), str(path))
    return data


def line_name(number: int) -> Msg:
    return Msg("line {n}", "第 {n} 行", n=number)


def _evident_encoding(data: bytes) -> str | None:
    """By its byte order mark or, for UTF-16 without one, by where its zero bytes fall."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    start = data[:400]
    if start.count(0) <= len(start) // 8 or not any(start):
        return None
    if start[1::2].count(0) > start[::2].count(0):
        return "utf-16-le"
    return "utf-16-be"


def decode(data: bytes) -> str:
    """Text as editors save it (UTF-8, UTF-16, GBK or GB18030), with line ends as LF."""
    encoding = _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if error.end >= len(data) and error.reason in ("unexpected end of data", "truncated data"):
            raise CalbenchError(CUT_OFF) from None
        chinese = None if encoding else _as_gb18030(data, error.start)
        if chinese is None:
            cause = Msg(
                "the text is not UTF-8, UTF-16 or GBK; save it as UTF-8",
                "文字编码不是 UTF-8、UTF-16 或 GBK，请另存为 UTF-8",
            )
            raise CalbenchError(cause, line_name(data.count(b"\n", 0, error.start) + 1)) from None
        text = chinese
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _as_gb18030(data: bytes, first_bad: int) -> str | None:
    """Nearly any bytes decode as GB18030, so damaged UTF-8 and Western code pages must be told apart from it."""
    if len(re.findall("[\u4e00-\u9fff]", data[:first_bad].decode())) >= 3:
        return None
    try:
        text = data.decode("gb18030")
    except UnicodeDecodeError:
        return None
    foreign = re.sub(r"[\x00-\x7f]+", "", text)
    return text if 3 * len(foreign.encode("gb2312", "ignore")) // 2 >= len(foreign) else None


def write_durably(path: Path, data: bytes, *, replace: bool) -> None:
    """Write beside `path`, sync, then rename: a crash leaves the old file or the new, never a part of one."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:60]}.{os.urandom(4).hex()}.tmp")
    try:
        if target.exists() and not replace:
            raise CalbenchError(EXISTS, str(path))
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise CalbenchError(_CAUSES[errno.EISDIR] if target.is_dir() else _DENIED, str(path))
        with temporary.open("xb") as file:
            if target.exists():
                follow_file(temporary, target)
            else:
                follow_folder(temporary)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if replace:
            patiently(lambda: temporary.replace(target))
        else:
            _put_new(temporary, target)
        _sync_folder(target.parent)
    except OSError as error:
        raise failure(error, path) from None
    finally:
        with contextlib.suppress(CalbenchError):
            remove(temporary)


def _put_new(temporary: Path, target: Path) -> None:
    try:
        os.link(temporary, target)  # unlike a rename, this fails if another bench got there first
    except FileExistsError:
        raise
    except OSError:  # FAT and some shares have no links
        make_empty(target)
        try:
            patiently(lambda: temporary.replace(target))
        except OSError:
            remove(target)
            raise


def make_empty(path: Path) -> None:
    """Raises FileExistsError if it is there. That is atomic, on a network share too."""
    path.touch(exist_ok=False)
    follow_folder(path)


def _sync_folder(folder: Path) -> None:
    if WINDOWS:  # it cannot open a folder
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some shares cannot sync a folder
            raise
    finally:
        os.close(descriptor)


def make_folder(folder: Path) -> None:
    try:
        for missing in reversed(list(takewhile(lambda above: not above.is_dir(), (folder, *folder.parents)))):
            missing.mkdir(exist_ok=True)
            follow_folder(missing)
    except FileExistsError:
        raise CalbenchError(_CAUSES[errno.ENOTDIR], str(folder)) from None
    except OSError as error:
        raise failure(error, folder) from None


def safe_name(text: str) -> str:
    """A user's text as one harmless part of a file name, on any system."""
    name = re.sub(r"[^\w.+-]+", "_", text).strip("._-")[:60] or "session"
    return f"_{name}" if re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name) else name


def unused_paths(folder: Path, stem: str, suffix: str) -> Iterator[Path]:
    """The free names among stem, stem-2, stem-3 and so on."""
    for n in count(1):
        serial = f"-{n}" if n > 1 else ""
        path = folder / f"{safe_name(stem)}{serial}{suffix}"
        if not os.path.lexists(path):
            yield path


def unused_path(folder: Path, stem: str, suffix: str) -> Path:
    return next(unused_paths(folder, stem, suffix))
