"""The settings: those that a laboratory shares, and a bench's own file, which holds both until they are shared."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, TypeVar

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.version import FORMAT
from core.procedures.registry import TITLES
from core.record.binding import bind, unbind
from core.record.device_settings import DeviceSettings
from core.record.fields import Num, choice, flag, integer, section, text
from core.record.laboratory import ClockCheck, Component, Laboratory
from core.record.standards import Standard
from core.record.tree import Node
from sessions.archive.numbering import CERTIFICATE_PATTERN, RECORD_PATTERN, check_pattern
from sessions.documents.pdf_signing import PdfSigning
from sessions.laboratory.customers import Customer
from sessions.laboratory.display import GLYPHS, LANGUAGE
from sessions.laboratory.register import Capability, IntermediateCheck, PastCertificate
from sessions.laboratory.staff import Staff
from sessions.storage.disk import make_folder, read_bytes, write_durably
from sessions.storage.folders import settings_file
from sessions.storage.toml_reader import FIRST_LINE, LAST_LINE, parse

_OF_DOCUMENTS = {
    "auto": Msg("as the screen", "随界面"),
    "zh": Msg("Chinese", "中文"),
    "en": Msg("English", "英文"),
    "both": Msg("both", "中英双语"),
}
_ISSUED = Msg(
    "Approval writes the record and the certificate there. Empty: “issued” in the archive.",
    "批准时将原始记录和证书写入该目录。留空则为档案中的 issued。",
)
_PATTERN = Msg("{year} is the year and {n} the running number.", "{year} 为年份，{n} 为流水号。")


class Designation(Node, frozen=True):
    procedure: Annotated[str, choice("Procedure", "校准项目", TITLES)]
    code: Annotated[str, text("Designation", "代号")] = ""


class Remembered(Node, frozen=True):
    procedure: Annotated[str, text("Procedure", "校准项目")]  # "any" for what all procedures share
    key: Annotated[str, text("Key", "键")]
    value: Annotated[str, text("Value", "值")] = ""


class Shared(Node, frozen=True):
    """What holds for the whole laboratory. It is kept in `laboratory.toml` once the archive has one."""

    format: Annotated[int, integer("File format", "文件格式", 1, 10**6)]
    record_numbers: Annotated[str, text("Record numbers", "记录编号格式", default=RECORD_PATTERN, hint=_PATTERN)] = ""
    certificate_numbers: Annotated[
        str, text("Certificate numbers", "证书编号格式", default=CERTIFICATE_PATTERN, hint=_PATTERN)
    ] = ""
    issued_folder: Annotated[str, text("Folder of issued documents", "已签发文件目录", hint=_ISSUED)] = ""
    issued_language: Annotated[str, choice("Their language", "签发文件的语言", _OF_DOCUMENTS, default="auto")] = ""
    laboratory: Annotated[Laboratory, section("Laboratory", "实验室")] = Laboratory()
    designations: Annotated[tuple[Designation, ...], section("Designation", "规范代号")] = ()
    standards: Annotated[tuple[Standard, ...], section("Standard", "标准器")] = ()
    components: Annotated[tuple[Component, ...], section("Laboratory's component", "实验室附加分量")] = ()
    capabilities: Annotated[tuple[Capability, ...], section("Best capability", "校准和测量能力")] = ()
    past_certificates: Annotated[tuple[PastCertificate, ...], section("Past certificate", "历次证书")] = ()
    intermediate_checks: Annotated[tuple[IntermediateCheck, ...], section("Intermediate check", "期间核查")] = ()
    customers: Annotated[tuple[Customer, ...], section("Customer", "委托单位")] = ()
    staff: Annotated[Staff | None, section("Staff", "人员")] = None
    pdf_signing: Annotated[PdfSigning | None, section("Signing of PDFs", "PDF 签名")] = None

    def designation(self, procedure: str) -> str:
        return next((entry.code for entry in self.designations if entry.procedure == procedure), "")

    def capability(self, procedure: str) -> Num:
        return next((entry.expanded_pct for entry in self.capabilities if entry.procedure == procedure), None)


class Settings(Shared, frozen=True):
    language: Annotated[str, LANGUAGE] = ""
    glyphs: Annotated[str, GLYPHS] = ""
    hide_clock: Annotated[bool | None, flag("Hide the running clock", "计时中隐藏读数", default=False)] = None
    archive: Annotated[str, text("Archive folder", "档案目录")] = ""
    devices: Annotated[tuple[DeviceSettings, ...], section("Device", "设备")] = ()
    clock_check: Annotated[ClockCheck | None, section("Clock check", "时钟核查")] = None
    remembered: Annotated[tuple[Remembered, ...], section("Remembered", "记住的值")] = ()
    joined: Annotated[tuple[str, ...], text("Archive that has this bench's standards", "已并入本机标准器的档案")] = ()

    def recall(self, procedure: str, key: str) -> str:
        return next((r.value for r in self.remembered if r.key == key and r.procedure == procedure), "")

    def remembering(self, procedure: str, key: str, value: str) -> "Settings":
        others = tuple(r for r in self.remembered if (r.procedure, r.key) != (procedure, key))
        return structs.replace(self, remembered=(*others, Remembered(procedure, key, value)) if value else others)


SHARED = tuple(name for name in Shared.__struct_fields__ if name != "format")
S = TypeVar("S", bound=Shared)


def with_shared(settings: S, source: Shared) -> S:
    """`settings`, with the laboratory's part taken from `source`."""
    return structs.replace(settings, **{name: getattr(source, name) for name in SHARED})


def checked(settings: S) -> S:
    for key in ("record_numbers", "certificate_numbers"):
        try:
            check_pattern(getattr(settings, key) or RECORD_PATTERN)
        except CalbenchError as error:
            raise error.within(key) from None
    return settings


def from_bytes(kind: type[S], data: bytes, path: Path) -> S:
    """An error names the file."""
    try:
        return checked(bind(kind, parse(data)))
    except CalbenchError as error:
        raise error.within(str(path)) from None


def to_bytes(settings: Shared) -> bytes:
    from sessions.storage.toml_writer import table_lines

    lines = (FIRST_LINE, *table_lines(unbind(structs.replace(settings, format=FORMAT))), "", LAST_LINE, "")
    return "\n".join(lines).encode()


def load_settings() -> Settings:
    """The bench's own file."""
    path = settings_file()
    return from_bytes(Settings, read_bytes(path), path) if path.exists() else Settings(FORMAT)


def update_settings(change: Callable[[Settings], Settings]) -> Settings:
    """Change the file as it is now, so that an edit made meanwhile by hand or by another window is kept."""
    before = load_settings()
    settings = checked(change(before))
    if settings != before:
        make_folder(settings_file().parent)
        write_durably(settings_file(), to_bytes(settings), replace=True)
    return settings
