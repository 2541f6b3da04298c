"""What a test report and its record say where a certificate speaks of calibration."""

from core.base.i18n import Msg, Words

_OF_A_TEST = {
    "Calibration Certificate": Msg("Test Report", "检测报告"),
    "Certificate No.": Msg("Report No.", "报告编号"),
    "Certificate number": Msg("Report number", "报告编号"),
    "Date of calibration": Msg("Date of test", "检测日期"),
    "Place of calibration": Msg("Place of test", "检测地点"),
    "Place and environment": Msg("Place and environment", "检测地点及环境条件"),
    "Instrument name": Msg("Instrument used", "所用仪器"),
    "Operator": Msg("Operator", "检测员"),
    "Laboratory's stamp": Msg("Laboratory's stamp", "检测专用章"),
    "Specification followed": Msg("Formulas taken from", "计算依据"),
    "Measurement standards used": Msg("Other equipment used", "使用的其他设备"),
    "Calibration results": Msg("Test results", "检测结果"),
    "Readings and their processing": Msg("Readings and their processing", "检测数据及其处理"),
    "Item": Msg("Item", "检测项目"),
    "Result": Msg("Result", "检测结果"),
    "Limit (for reference)": Msg("Limit", "限值"),
    "End of certificate": Msg("End of report", "以下空白"),
    "The standards are traceable through the certificates listed, all valid on the date of calibration.": Msg(
        "This equipment is traceable through the certificates listed, all valid on the date of the test.",
        "以上设备的量值通过所列证书溯源，各证书在检测当日均在有效期内。",
    ),
}


def for_a_test(words: Words) -> Words:
    """What a user typed is never a `Msg`, and so stays as it is."""
    return _OF_A_TEST.get(words.en, words) if isinstance(words, Msg) else words
