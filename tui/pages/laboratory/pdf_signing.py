"""Setting up the PKCS#12 certificate that signs the laboratory's PDFs, and giving a bench its passphrase."""

from collections.abc import Callable
from pathlib import Path

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from sessions.documents.pdf_signing import PdfSigning, forget_passphrase, keep_passphrase, passphrase_file
from sessions.storage.disk import read_bytes
from sessions.storage.folders import typed_path
from tui.drawing.look import Line
from tui.parts.form import FormPage, Values, asking, node_slots
from tui.parts.line_edit import LineEdit
from tui.parts.page import Key, Page, Press
from tui.shell import Shell

PDF_SIGNING = Msg("Signing of PDFs", "PDF 签名")
_ABOUT = Msg(
    "With the laboratory's PKCS#12 certificate, the PDF of each approved certificate is signed. A reader can then "
    "see that it comes from this key and is unchanged. Each bench is given the passphrase once.",
    "设置实验室的 PKCS#12 数字证书后，已批准证书的 PDF 将带有数字签名，可据此确认文件出自该密钥且未被改动。"
    "每个工作台须输入一次口令。",
)


class _PassphrasePage(Page):
    """One hidden line, taken exactly as typed."""

    def __init__(self, shell: Shell, done: Callable[[str], None]) -> None:
        super().__init__(shell)
        self._done, self._edit = done, LineEdit()

    def title(self) -> Words:
        return Msg("Passphrase of the PKCS#12 file", "PKCS#12 文件的口令")

    def keys(self) -> list[Key]:
        return [Key("enter", Msg("done", "完成"), self._finish), *super().keys()]

    def _finish(self) -> None:
        typed, self._edit = self._edit.text, LineEdit()
        self._done(typed)
        self.close()

    def type(self, press: Press) -> None:
        self._edit.type(press)

    def paste(self, text: str) -> None:
        self._edit.insert(text.strip("\r\n"))

    def body(self, width: int, height: int) -> list[Line]:
        en = "It is kept on this bench only, in {f}, which only your account can read."
        where = Msg(en, "口令只保存在本机的 {f} 中，仅当前账户可读。", f=passphrase_file())
        hidden = LineEdit("*" * len(self._edit.text))
        hidden.cursor, hidden.selected = self._edit.cursor, False
        return [[], *self.look.wrap(where, width), [], hidden.line(self.look, width)]


class PdfSigningPage(Page):
    help = _ABOUT

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._state: tuple[Words, str] = ("", "")

    @property
    def _signing(self) -> PdfSigning | None:
        signing = self.shell.bench.settings.pdf_signing
        return signing if signing and signing.file else None

    def title(self) -> Words:
        return PDF_SIGNING

    def shown(self) -> None:
        self._state = self._tried()

    def _tried(self) -> tuple[Words, str]:
        """What would happen if this bench signed now."""
        from sessions.documents.signing_key import laboratory_key  # cryptography is slow to import

        if not self._signing:
            return Msg("PDFs are not signed. Press N to set it up.", "PDF 目前不签名。按 N 设置。"), ""
        try:
            key = laboratory_key(self._signing, self.shell.bench.home, self.shell.clock.wall())
        except CalbenchError as error:
            return Msg("This bench cannot sign. {e}", "本机无法签名。{e}", e=error.message), "bad"
        en, zh = "This bench signs as “{n}”, valid until {d}.", "本机以“{n}”签名，有效期至 {d}。"
        return Msg(en, zh, n=key.holder, d=key.certificate.not_valid_after_utc.date()), "good"

    def keys(self) -> list[Key]:
        keys = [Key("n", Msg("choose a certificate", "选择数字证书"), self._choose)]
        if signing := self._signing:
            keys += [
                Key("p", Msg("give the passphrase", "输入口令"), lambda: self._unlock(signing)),
                Key("x", Msg("stop signing", "停止签名"), self._stop),
            ]
        return [*keys, *super().keys()]

    def _choose(self) -> None:
        def chosen(values: Values) -> None:
            home = self.shell.bench.home.absolute()
            path = home / typed_path(values["file"].strip("\"'"))  # a dragged file comes in quotes
            read_bytes(path)  # a wrong path is better refused before the passphrase is typed
            # Benches may mount the archive in different places.
            name = path.relative_to(home).as_posix() if path.is_relative_to(home) else str(path)
            self.shell.open(_PassphrasePage(self.shell, lambda passphrase: self._set_up(name, path, passphrase)))

        slots = [asking("file", node_slots(PdfSigning)[0].field)]
        self.shell.open(FormPage(self.shell, PDF_SIGNING, slots, chosen, file=self._signing and self._signing.file))

    def _set_up(self, name: str, path: Path, passphrase: str) -> None:
        from sessions.documents.signing_key import open_key

        signing = PdfSigning(name, open_key(path, passphrase, self.shell.clock.wall()).sha256)
        self.shell.bench.change(lambda settings: structs.replace(settings, pdf_signing=signing))
        keep_passphrase(passphrase)

    def _unlock(self, signing: PdfSigning) -> None:
        from sessions.documents.signing_key import open_key

        def given(passphrase: str) -> None:
            open_key(self.shell.bench.home / typed_path(signing.file), passphrase, self.shell.clock.wall())
            keep_passphrase(passphrase)

        self.shell.open(_PassphrasePage(self.shell, given))

    def _stop(self) -> None:
        def stop() -> None:
            self.shell.bench.change(lambda settings: structs.replace(settings, pdf_signing=None))
            forget_passphrase()
            self.shown()

        self.shell.ask(Msg("Stop signing PDFs, on every bench?", "所有工作台都不再为 PDF 签名？"), stop)

    def body(self, width: int, height: int) -> list[Line]:
        words, style = self._state
        return [[], *self.look.wrap(_ABOUT, width), [], *self.look.wrap(words, width, style)]
