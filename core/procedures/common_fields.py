"""Fields and labels that several procedures have."""

from core.base.i18n import Msg
from core.record.fields import condition, number, text

AIR_DENSITY = number(
    "Air density",
    "空气密度",
    "kg/m³",
    0.5,
    1.6,
    hint=Msg("Left empty, it comes from the room by CIPM-2007.", "留空则按 CIPM-2007 由环境条件计算。"),
)
UNDISTURBED = condition("Pollution, vibration and interference are negligible", "污染、振动和电磁干扰的影响可忽略")
LEAK_FAILURE = text("Why the leak stands", "泄漏情况说明")

NUMBER = Msg("No.", "序号")
CONDITIONS = Msg("Conditions of calibration", "校准条件")
