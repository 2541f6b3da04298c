"""Moving a bench's laboratory settings into the archive, where every bench sees them."""

from functools import partial

from core.base.i18n import Msg
from tui.parts.reader import Choice
from tui.shell import Shell


def offer_sharing(shell: Shell) -> None:
    """Ask, then make `laboratory.toml`, or add this bench's standards to it."""
    bench = shell.bench

    def share() -> None:
        bench.share()
        shell.tell(Msg("Every bench on this archive now has them.", "使用本档案的各工作台现已共用这些设置。"))

    if bench.link.shared:
        question = Msg("Add this bench's own standards to the laboratory's register?", "将本机的标准器并入实验室台账？")
    else:
        en = "Move the laboratory's name, numbering and standards to {f}?"
        question = Msg(en, "将实验室名称、编号规则和标准器移入 {f}？", f=bench.link.path)
    shell.ask(question, share)


def _forget(shell: Shell) -> None:
    def forget() -> None:
        shell.indexer.stop()
        shell.bench.link.forget()
        shell.bench.connect()

    en = "Only if it is gone for good: work from this bench's own settings again?"
    shell.ask(Msg(en, "仅限该文件已不再使用：改回本机自己的设置？"), forget)


def choices(shell: Shell) -> list[Choice]:
    """What the settings menu offers in the bench's present state."""
    link = shell.bench.link
    if link.away:
        return [Choice(Msg("Stop waiting for the laboratory's file", "不再等待实验室文件"), partial(_forget, shell))]
    if link.shared and not shell.bench.unshared:
        return []
    return [Choice(Msg("Share these with every bench", "与其他工作台共用设置"), partial(offer_sharing, shell))]
