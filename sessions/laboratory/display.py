"""The two settings that every command needs before it can say anything."""

from core.base.i18n import Msg, Words
from core.record.fields import choice

_LANGUAGES: dict[str, Words] = {"auto": Msg("as the system", "随系统"), "zh": "中文", "en": "English"}
_GLYPHS = {"auto": Msg("as the terminal can", "随终端"), "plain": Msg("plain ASCII", "纯 ASCII")}
LANGUAGE = choice("Language", "语言 Language", _LANGUAGES, default="auto")
GLYPHS = choice("Symbols", "符号", _GLYPHS, default="auto")
DISPLAY_CHOICES = {"language": LANGUAGE, "glyphs": GLYPHS}
