"""Tables made of the certified lists and the readings alone, for a file that today's edition evaluates otherwise."""

from collections.abc import Iterator
from itertools import product, zip_longest
from typing import Any

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import fixed, significant
from core.record.session import Session
from core.record.tree import KeyPath, Member, Node, described, leaves, members
from core.results.evaluation import Column, Table, show_error, show_value

_NUMBER, _ERROR = Column(Msg("No.", "序号")), Column(Msg("Error", "示值误差"), "%")


def certified_tables(session: Any, results: dict[str, Any]) -> Iterator[Table]:
    """One table for each certified list that a certificate printed point by point."""
    if "dry_relative_density" in results:
        pairs = zip(results["wet_relative_density"], results["dry_relative_density"], strict=True)
        rows = [(str(run), fixed(wet, 5), fixed(dry, 5)) for run, (wet, dry) in enumerate(pairs, 1)]
        yield Table(
            Msg("Relative density of nitrogen", "氮气相对密度测量值"), (_NUMBER, Column("d_w"), Column("d")), rows
        )
    if "point_error_pct" in results:
        yield _fuel_points(session, results)
    if "concentration_error_pct" in results:
        yield _errors(Msg("Flow points", "流量校准"), results["flow_error_pct"])
        yield _errors(Msg("Concentration points", "浓度校准"), results["concentration_error_pct"])
    for n in range(len(results.get("coefficient", ()))):
        yield _coefficients(
            session.speeds[n], results["coefficient"][n], results["position_expanded_uncertainty_pct"][n]
        )
    if "point_flow_coefficient" in results:
        found = zip(session.flows, results["point_flow_coefficient"], strict=True)
        columns = (Column(Msg("Flow", "流量校准点"), "m³/h"), Column(Msg("Flow coefficient", "流量校准系数")))
        by_flow = [
            (f"{flow.nominal_m3_h:f}", show_value(k, k * results["flow_expanded_uncertainty_pct"] / 100))
            for flow, k in found
        ]
        yield Table(Msg("Flow coefficient at each flow", "各流量点的流量校准系数"), columns, by_flow, certificate=True)


def _fuel_points(session: Any, results: dict[str, Any]) -> Table:
    lists = (results[f"point_{name}_pct"] for name in ("error", "repeatability", "expanded_uncertainty"))
    rows = []
    for point, error, spread, expanded in zip(session.points, *lists, strict=True):
        figures = (show_error(error, expanded, session.setup.mpe_pct), significant(spread), significant(expanded))
        rows.append((f"{point.flow_per_h:f}", *figures))
    flow, repeatability = (
        Column(Msg("Flow", "校准流量"), f"{session.setup.unit}/h"),
        Column(Msg("Repeatability", "重复性"), "%"),
    )
    columns = (flow, _ERROR, repeatability, Column("U (k = 2)", "%", 1))
    return Table(Msg("Error over flow", "各流量点的示值误差"), columns, rows, certificate=True)


def _errors(title: Msg, errors: list[float]) -> Table:
    rows = [(str(n), fixed(error, 2)) for n, error in enumerate(errors, 1)]
    return Table(title, (_NUMBER, _ERROR), rows, certificate=True)


def _coefficients(speed: Any, coefficients: list[float], uncertainties: list[float]) -> Table:
    rows = []
    for n, (position, k, expanded) in enumerate(zip(speed.positions, coefficients, uncertainties, strict=True), 1):
        angles = (f"{position.pitch_deg:f}", f"{position.yaw_deg:f}")
        rows.append((str(n), *angles, show_value(k, k * expanded / 100), significant(expanded)))
    columns = (
        _NUMBER,
        Column(Msg("Pitch", "俯仰角"), "°"),
        Column(Msg("Yaw", "偏航角"), "°"),
        Column("K"),
        Column("U_rel", "%"),
    )
    title = Msg("Coefficients at {v} m/s", "{v} m/s 时的校准系数", v=speed.nominal_m_s)
    return Table(title, columns, rows, certificate=True, note="k = 2")


def reading_tables(session: Session) -> Iterator[Table]:
    """Every reading as it is stored."""
    for name, member in members(type(session)).items():
        if name not in members(Session) and member.node and name not in ("setup", "checks", "duct"):
            yield from _tables(session, (name,), getattr(session, name))


def _tables(session: Session, path: KeyPath, held: Any) -> Iterator[Table]:
    if isinstance(held, Node):
        inner = [name for name, member in members(type(held)).items() if member.node]
        for name in inner:
            yield from _tables(session, (*path, name), getattr(held, name))
        if not inner and any(leaves(held)):
            yield _side_by_side(described(session, path), held)
    elif held:
        yield _one_row_each(described(session, path), held)
        nested = [name for name, member in members(held[0].__class__).items() if member.node]
        for (n, entry), name in product(enumerate(held), nested):
            yield from _tables(session, (*path, n, name), getattr(entry, name))


def _used(entries: tuple[Node, ...]) -> dict[str, Member]:
    declared = members(type(entries[0])).items()
    return {name: m for name, m in declared if not m.node and any(any(leaves(getattr(e, name))) for e in entries)}


def _values(entry: Node, name: str, member: Member) -> list[Words]:
    return [member.field.show(value) for _, value in leaves(getattr(entry, name))]


def _columns(used: dict[str, Member]) -> tuple[Column, ...]:
    return (_NUMBER, *(Column(member.field.label, member.field.unit) for member in used.values()))


def _side_by_side(title: Msg, node: Node) -> Table:
    used = _used((node,))
    columns = [_values(node, name, member) for name, member in used.items()]
    lists: Iterator[tuple[Any, ...]] = zip_longest(*columns, fillvalue="")
    return Table(title, _columns(used), [(str(n), *row) for n, row in enumerate(lists, 1)])


def _one_row_each(title: Msg, entries: tuple[Node, ...]) -> Table:
    used = _used(entries)
    rows: list[tuple[Words, ...]] = []
    for n, entry in enumerate(entries, 1):
        rows.append((str(n), *(join(_values(entry, name, member), " ") for name, member in used.items())))
    return Table(title, _columns(used), rows)
