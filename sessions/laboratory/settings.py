"""The bench's settings file: laboratory, numbering, register of standards, devices, and what forms remember."""

from collections.abc import Callable
from typing import Annotated

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.version import FORMAT
from core.procedures.registry import TITLES
from core.record.binding import bind, unbind
from core.record.device_settings import DeviceSettings
from core.record.fields import choice, flag, integer, section, text
from core.record.laboratory import ClockCheck, Component, Laboratory
from core.record.standards import Standard
from core.record.tree import Node
from sessions.archive.numbering import CERTIFICATE_PATTERN, RECORD_PATTERN, check_pattern
from sessions.storage.disk import make_folder, read_bytes, write_durably
from sessions.storage.folders import settings_file
from sessions.storage.toml_reader import FIRST_LINE, LAST_LINE, parse

_LANGUAGES = {"auto": Msg("as the system", "随系统"), "zh": "中文", "en": "English"}
_GLYPHS = {"auto": Msg("as the terminal can", "随终端"), "plain": Msg("plain ASCII", "纯 ASCII")}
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


class Settings(Node, frozen=True):
    format: Annotated[int, integer("File format", "文件格式", 1, 10**6)]
    language: Annotated[str, choice("Language", "语言 Language", _LANGUAGES, default="auto")] = ""
    glyphs: Annotated[str, choice("Symbols", "符号", _GLYPHS, default="auto")] = ""
    hide_clock: Annotated[bool | None, flag("Hide the running clock", "计时中隐藏读数", default=False)] = None
    archive: Annotated[str, text("Archive folder", "档案目录")] = ""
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
    devices: Annotated[tuple[DeviceSettings, ...], section("Device", "设备")] = ()
    clock_check: Annotated[ClockCheck | None, section("Clock check", "时钟核查")] = None
    remembered: Annotated[tuple[Remembered, ...], section("Remembered", "记住的值")] = ()

    def designation(self, procedure: str) -> str:
        return next((entry.code for entry in self.designations if entry.procedure == procedure), "")

    def recall(self, procedure: str, key: str) -> str:
        return next((r.value for r in self.remembered if r.key == key and r.procedure == procedure), "")

    def remembering(self, procedure: str, key: str, value: str) -> "Settings":
        others = tuple(r for r in self.remembered if (r.procedure, r.key) != (procedure, key))
        return structs.replace(self, remembered=(*others, Remembered(procedure, key, value)) if value else others)


def _checked(settings: Settings) -> Settings:
    for key in ("record_numbers", "certificate_numbers"):
        try:
            check_pattern(getattr(settings, key) or RECORD_PATTERN)
        except CalbenchError as error:
            raise error.within(key) from None
    return settings


def load_settings() -> Settings:
    path = settings_file()
    if not path.exists():
        return Settings(FORMAT)
    data = read_bytes(path)
    try:
        return _checked(bind(Settings, parse(data)))
    except CalbenchError as error:
        raise error.within(str(path)) from None


def update_settings(change: Callable[[Settings], Settings]) -> Settings:
    """Change the file as it is now, so that an edit made meanwhile by hand or by another window is kept."""
    from sessions.storage.toml_writer import table_lines

    before = load_settings()
    settings = _checked(change(before))
    if settings != before:
        make_folder(settings_file().parent)
        lines = (FIRST_LINE, *table_lines(unbind(structs.replace(settings, format=FORMAT))), "", LAST_LINE, "")
        write_durably(settings_file(), "\n".join(lines).encode(), replace=True)
    return settings
