"""The certified results, in the shape and with the labels and limits that edition 1 printed."""

from decimal import Decimal
from itertools import islice
from typing import Any

from core.base.i18n import Msg, Words
from core.metrology.rounding import exact, significant, with_unit, within
from core.record.session import CertifiedResult
from core.results.evaluation import Evaluation, Item

_U = Msg("Expanded uncertainty U (k = 2)", "扩展不确定度 U（k = 2）")
_LABELS: dict[str, dict[str, Msg]] = {
    "gas-density": {
        "appearance": Msg("Appearance", "外观"),
        "leak_tight": Msg("Leak tightness", "气密性"),
        "time_repeatability_pct": Msg("Repeatability of time", "时间测量重复性"),
        "error_pct": Msg("Error of relative density", "相对密度测量误差"),
        "density_repeatability_pct": Msg("Repeatability of relative density", "相对密度测量重复性"),
    },
    "fuel-meter": {
        "documents": Msg("Documents", "随机文件"),
        "appearance": Msg("Markings and appearance", "铭牌、标识和外观"),
        "leak_tight": Msg("Leak tightness", "密封性"),
        "error_pct": Msg("Error of indication", "示值误差"),
        "repeatability_pct": Msg("Repeatability", "重复性"),
        "standard_u_rel_pct": Msg("Standard's U, against MPE/3", "标准器 U（不超过 MPE 的 1/3）"),
        "new_k_factor": Msg("New K-factor", "新流量计系数"),
    },
    "emission-source": {
        "appearance": Msg("Appearance", "外观检查"),
        "balance_error_pct": Msg("Error of the balance", "天平示值误差"),
        "timer_error_pct": Msg("Error of the timer", "计时器示值误差"),
        "timer_difference_s": Msg("Largest timer difference", "计时器最大差值"),
        "error_pct": Msg("Error of emission", "排放量示值误差"),
        "emission_kg_h": Msg("Emission at half scale", "排放量（满量程的 50 %）"),
        "repeatability_kg_h": Msg("Repeatability", "排放量重复性"),
        "repeatability_pct": Msg("Repeatability, relative", "排放量重复性（相对）"),
        "stability_kg_h": Msg("Stability", "排放量稳定性"),
        "stability_pct": Msg("Stability, relative", "排放量稳定性（相对）"),
        "best_class": Msg("Best class met", "满足的最高准确度等级"),
    },
    "pitot-tube": {
        "appearance": Msg("Markings", "外观标识"),
        "unblocked": Msg("Blockage check", "堵塞检查"),
        "leak_tight": Msg("Leak check", "漏气检查"),
        "on_axis_coefficient": Msg("Coefficient on the axis", "校准系数（0°/0°）"),
        "on_axis_error_pct": Msg("Error of velocity, on the axis", "轴向流速示值误差（0°/0°）"),
        "error_pct": Msg("Error of velocity, worst angle", "轴向流速示值误差（最大）"),
        "repeatability_pct": Msg("Repeatability of velocity", "轴向流速重复性"),
        "best_class": Msg("Best class met at all angles", "全部角度满足的最高等级"),
        "flow_coefficient": Msg("Flow coefficient", "流量校准系数"),
        "flow_error_pct": Msg("Error of flow", "流量示值误差"),
        "flow_repeatability_pct": Msg("Repeatability of flow", "流量测量重复性"),
        "flow_expanded_uncertainty_pct": Msg("{u}, flow", "流量的{u}", u=_U),
        "flow_best_class": Msg("Best class met, flow", "流量满足的最高等级"),
    },
}
INSPECTIONS = ("documents", "appearance", "unblocked", "leak_tight")
_ERRORS = ("on_axis_error_pct", "error_pct", "flow_error_pct")  # the first that is there heads the history
_VALUES_WITH_U = ("emission_kg_h", "on_axis_coefficient", "flow_coefficient")
_SINGLE = (
    "reference_relative_density",
    "vapour_relative_density",
    "saturation_pressure_pa",
    "air_density_kg_m3",
    "expanded_uncertainty_pct",
)
_UNITS = {"_pct": "%", "_pa": "Pa", "_kg_m3": "kg/m³", "_deg": "°"}
_VELOCITY_CLASSES = 9


def certified_figures(session: Any) -> Evaluation:
    """An evaluation with the results, items and verdict of an approved format 1 session."""
    certified, labels = session.certified, _LABELS[session.procedure]
    out = Evaluation(session.procedure, 1, session.laboratory.decision_rule or "simple")
    out.issued_verdict = certified.verdict
    out.items += [_inspection(session, key, labels[key]) for key in INSPECTIONS if key in labels]
    for result in certified.results:
        unit = next((unit for ending, unit in _UNITS.items() if result.key.endswith(ending)), "")
        out.keep(result.key, _shaped(session, result), result.shown.partition(" ")[2] or unit)
    printed = {result.key: result.shown.partition(" ")[0] for result in certified.results if result.shown}
    out.items += [_item(session, key, labels.get(key, _U), printed, out) for key in printed]
    out.headline = next((item for key in _ERRORS for item in out.items if item.key == key), None)
    return out


def leak_drops(session: Any) -> list[Decimal]:
    """Of a pitot tube's legs."""
    legs = (session.leaks.total, session.leaks.static)
    return [leg.start_pa - leg.end_pa for leg in legs if None not in (leg.start_pa, leg.end_pa)]


def _inspection(session: Any, key: str, label: Msg) -> Item:
    passed = getattr(session.checks, key)
    if key == "leak_tight" and session.procedure == "pitot-tube":
        passed = passed is not False and all(drop < 25 for drop in leak_drops(session))
    if passed is None:
        return Item(key, label, None, Msg("not tested", "未检查（使用中可免做）"))
    return Item(key, label, passed, "", passed=passed)


def _chunks(values: list[Any], count: int) -> list[list[Any]]:
    size = len(values) // max(count, 1)
    return [values[n * size : (n + 1) * size] for n in range(count)]


def _shaped(session: Any, result: CertifiedResult) -> Any:
    """The file has every result as one flat list."""
    key, values = result.key, [float(value) for value in result.values]
    if result.shown or key in _SINGLE:
        return values[0] if values else None
    if key in ("coefficient", "position_expanded_uncertainty_pct"):
        rest = iter(values)
        return [list(islice(rest, len(speed.positions))) for speed in session.speeds]
    if key == "fit_coefficients":
        return _chunks(values, len(session.speeds))
    if key == "fit_powers":
        return _chunks(_chunks(list(map(int, values)), len(values) // 2), len(session.speeds))
    if key == "class_holds_within_deg":
        return [None] * (_VELOCITY_CLASSES - len(values)) + values
    return values


def _limit(session: Any, key: str) -> Decimal | None:
    if session.procedure == "gas-density":
        return {
            "time_repeatability_pct": Decimal(1),
            "density_repeatability_pct": Decimal(1),
            "error_pct": Decimal(2),
        }.get(key)
    if key == "timer_difference_s":
        return Decimal("0.01")
    if session.procedure == "fuel-meter":
        mpe, divisors = session.setup.mpe_pct, {"error_pct": 1, "standard_u_rel_pct": 3}
    elif session.procedure == "emission-source":
        mpe, divisors = session.setup.accuracy_class, {"error_pct": 1, "repeatability_pct": 2, "stability_pct": 1}
    elif key.startswith("flow_"):
        mpe, divisors = session.duct.accuracy_class, {"flow_error_pct": 1, "flow_repeatability_pct": 3}
    else:
        mpe, divisors = session.setup.accuracy_class, {"on_axis_error_pct": 1, "error_pct": 1, "repeatability_pct": 3}
    return mpe / divisors[key] if mpe and key in divisors else None


def _u_key(key: str) -> str:
    return "flow_expanded_uncertainty_pct" if key.startswith("flow_") else "expanded_uncertainty_pct"


def _item(session: Any, key: str, label: Msg, printed: dict[str, str], out: Evaluation) -> Item:
    value, unit, limit = out.results[key], out.units[key], _limit(session, key)
    shown: Words = Msg("none", "均不满足") if value is None else printed[key]
    its_u = _u_key(key)
    expanded, uncertainty = out.results.get(its_u) or 0, ""
    if key in _ERRORS:
        uncertainty = printed.get(its_u, "")
    elif key in _VALUES_WITH_U and value and expanded:
        uncertainty = significant(value * expanded / 100)
    if limit is None or value is None:
        return Item(key, label, value, shown, unit, uncertainty, is_error=key in _ERRORS)
    guard = exact(expanded) if out.decision_rule == "guard-band" and key in _ERRORS else 0
    bound = with_unit(f"{Decimal(significant(limit, 3)).normalize():f}", unit)
    sign = "±" if key in _ERRORS else "≤ "
    passed = within(abs(exact(value)) + guard, limit)
    return Item(
        key, label, value, shown, unit, uncertainty, float(limit), sign + bound, passed, is_error=key in _ERRORS
    )


INTERVAL_MONTHS = {"gas-density": 12, "fuel-meter": 12, "emission-source": 12, "pitot-tube": 36}


def printed_headline(results: list[dict[str, Any]]) -> Item | None:
    """The error that a history follows, straight from a file's `certified.results`."""
    printed = {result["key"]: result for result in results if result.get("shown")}
    key = next((key for key in _ERRORS if key in printed), None)
    if key is None:
        return None
    shown, _, unit = printed[key]["shown"].partition(" ")
    uncertainty = printed.get(_u_key(key), {}).get("shown", "").partition(" ")[0]
    return Item(key, _U, float(printed[key]["values"][0]), shown, unit or "%", uncertainty)
