"""Click's own words in Chinese."""

import click
import click.decorators
import click.parser

_CHINESE = {
    "Usage:": "用法：",
    "Options": "选项",
    "Commands": "命令",
    "Positional arguments": "参数",
    "Show this message and exit.": "显示本帮助并退出。",
    "required": "必填",
    "default: {default}": "默认：{default}",
    "Aborted!": "已中止。",
    "Error: {message}": "错误：{message}",
    "Try '{command} {option}' for help.": "可用“{command} {option}”查看帮助。",
    "Missing command.": "缺少命令。",
    "Missing argument": "缺少参数",
    "Missing option": "缺少选项",
    "No such command {name!r}.": "没有“{name}”命令。",
    "No such option {name!r}.": "没有“{name}”选项。",
    "No such option: {name}": "没有“{name}”选项。",  # as click 8.2 words it
    "Did you mean {possibility}?": "是否想用 {possibility}？",
    "(Did you mean one of: {possibilities}?)": "（是否想用 {possibilities} 之一？）",
    "(Possible options: {possibilities})": "（是否想用 {possibilities} 之一？）",
    "Got unexpected extra argument ({args})": "参数多余（{args}）",
    "Got unexpected extra arguments ({args})": "参数多余（{args}）",
    "Option {name!r} requires an argument.": "选项“{name}”后面需要一个值。",
    "Option {name!r} does not take a value.": "选项“{name}”不带值。",
    "Invalid value: {message}": "值无效：{message}",
    "Invalid value for {param_hint}: {message}": "{param_hint} 的值无效：{message}",
    "Choose from:\n\t{choices}": "可选：\n\t{choices}",
    "{value!r} is not {choice}.": "“{value}”不是 {choice}。",
    "{value!r} is not one of {choices}.": "“{value}”不在可选值中：{choices}。",
    "{value!r} is not a valid {number_type}.": "“{value}”不是此处可用的数。",
    "{value} is not in the range {range}.": "{value} 超出允许范围（{range}）。",
    "{name} {filename!r} does not exist.": "“{filename}”不存在。",
    "{name} {filename!r} is a file.": "“{filename}”是文件。",
    "{name} {filename!r} is a directory.": "“{filename}”是目录。",
    "{name} {filename!r} is not readable.": "无法读取“{filename}”。",
}
_PLACEHOLDERS = {"[OPTIONS]": "[选项]", "COMMAND": "命令", "[ARGS]": "[参数]"}


def _gettext(message: str) -> str:
    return _CHINESE.get(message, message)


def _ngettext(singular: str, plural: str, count: int) -> str:
    return _gettext(singular if count == 1 else plural)


class _Formatter(click.HelpFormatter):
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        for placeholder, chinese in _PLACEHOLDERS.items():
            args = args.replace(placeholder, chinese)
        super().write_usage(prog, args, _CHINESE["Usage:"])


def speak_chinese() -> None:
    """Click asks gettext, which would follow the locale and not our setting, so its modules get our look-up."""
    for module in (click.core, click.decorators, click.exceptions, click.formatting, click.parser, click.types):
        vars(module).update(_=_gettext, ngettext=_ngettext)
    click.Context.formatter_class = _Formatter
