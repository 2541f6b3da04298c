"""The decision rules: how an error and its uncertainty are held against a limit."""

from core.base.i18n import Msg
from core.metrology.rounding import Real, exact, within

SIMPLE, GUARD_BAND, JJF_1094 = "simple", "guard-band", "jjf-1094"
DECISION_RULES = {
    SIMPLE: Msg("simple acceptance", "简单接受"),
    GUARD_BAND: Msg("guard band of U", "保护带（宽度为 U）"),
    JJF_1094: Msg("JJF 1094", "JJF 1094"),
}
EXPLANATIONS = {
    SIMPLE: Msg(
        "A result is compared with its limit, with no allowance for U.", "测得值直接与限值比较，不计入不确定度。"
    ),
    GUARD_BAND: Msg(
        "An error meets its limit if its magnitude plus U does not exceed it.",
        "误差的绝对值与 U 之和不超过限值时判为符合。",
    ),
    JJF_1094: Msg(
        "Where U is at most a third of the MPE, the error is compared with the MPE. Otherwise its magnitude passes "
        "up to MPE − U, fails from MPE + U, and is undecided between.",
        "U 不大于最大允许误差绝对值（MPEV）的 1/3 时，误差直接与 MPEV 比较；否则，误差绝对值不大于 MPEV − U 判为符合，"
        "不小于 MPEV + U 判为不符合，其间为待定区。",
    ),
}


def decide(rule: str, error: Real, limit: Real, expanded: float | None) -> bool | None:
    """Whether `error` meets `limit`. None is undecided."""
    size, guard = abs(exact(error)), exact(expanded or 0)
    if rule == GUARD_BAND:
        return within(size + guard, limit)
    if rule != JJF_1094 or within(3 * (expanded or 0), limit):
        return within(size, limit)
    if within(size + guard, limit):
        return True
    return False if size - guard >= exact(limit) else None
