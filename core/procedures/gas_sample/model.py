"""What a gas sample session stores: gas-density's keys, the sample, and the meter's calibration."""

from decimal import Decimal
from typing import Annotated

from core.base.i18n import Msg
from core.procedures.gas_density import model as gas
from core.procedures.procedure import refusal
from core.record.fields import Num, choice, condition, flag, positive, section, text
from core.record.places import places
from core.record.prior_calibration import PriorCalibration
from core.record.tree import Node

ROOM_AIR = "room-air"
AIR_OXYGEN = Decimal("0.2389")  # the oxygen in nitrogen that has air's molar mass
REFERENCES = {"alternative": Msg("dry air alternative", "干空气替代品"), ROOM_AIR: Msg("room air", "环境空气")}
_FOR_WOBBE = Msg("With it, the Wobbe index is given.", "填写后给出华白数。")
_UNCORRECTED = Msg("Otherwise the error goes into the uncertainty.", "不修正时，示值误差计入不确定度。")
_BY_NAME = Msg("Its results over time are found by this name.", "历次结果按此名称归集。")


class Setup(gas.Setup, frozen=True):
    reference_gas: Annotated[str, choice("Reference gas", "参比气体", REFERENCES, remember=True)] = ""
    correct_error: Annotated[
        bool | None,
        flag("Correct for the meter's error", "按示值误差修正", default=False, hint=_UNCORRECTED, remember=True),
    ] = None


class Checks(gas.Checks, frozen=True):
    vented: Annotated[
        bool | None, condition("The gas is vented outdoors, away from any flame", "样气排至室外，附近无火源")
    ] = None


class Sample(Node, frozen=True):
    point: Annotated[str, text("Sampling point", "采样点", hint=_BY_NAME, carry=True)] = ""
    gas: Annotated[str, text("Kind of gas", "燃气种类", carry=True)] = ""
    taken: Annotated[str, text("Sample's number, and when taken", "样品编号及采样时间")] = ""
    calorific_value_mj_m3: Annotated[Num, positive("Calorific value H", "热值 H", "MJ/m³", 200, hint=_FOR_WOBBE)] = None
    calorific_u_rel_pct: Annotated[Num, positive("Its U_rel (k = 2)", "热值的 U_rel（k = 2）", "%", 20)] = None
    lowest: Annotated[Num, positive("Lowest d allowed", "相对密度下限", "", 5, carry=True)] = None
    highest: Annotated[Num, positive("Highest d allowed", "相对密度上限", "", 5, carry=True)] = None


class SampleSet(gas.DrawSet, frozen=True):
    gas: Annotated[str, gas.gas_field("air", "sample")]


class SampleSession(gas.GasSession, frozen=True):
    setup: Annotated[Setup, section("Set-up", "检测设置")] = Setup()
    checks: Annotated[Checks, section("Checks", "检查")] = Checks()
    draws: Annotated[tuple[SampleSet, ...], section("Set", "测量组", aliases="组|组号")] = ()
    sample: Annotated[Sample, section("Sample", "样品")] = Sample()
    meter: Annotated[PriorCalibration, section("Meter's calibration", "密度计的校准")] = PriorCalibration()

    @property
    def gases(self) -> tuple[str, str]:
        return "air", "sample"

    def new_set(self, run: int, gas: str) -> SampleSet:
        return SampleSet(run, gas)

    @property
    def against_room_air(self) -> bool:
        """Where a paper record does not say, an oxygen fraction shows that it is the dry air alternative."""
        return self.setup.reference_gas == ROOM_AIR or not (self.setup.reference_gas or self.setup.oxygen_fraction)


SESSION = SampleSession
AT = places(SampleSession)


def validate(session: SampleSession) -> None:
    gas.validate(session)
    sample, meter = session.sample, session.meter
    if sample.lowest and sample.highest and sample.lowest >= sample.highest:
        raise refusal(Msg("it must be above the lowest", "上限应大于下限"), AT.sample.highest)
    if meter.calibrated and meter.due and meter.due < meter.calibrated:
        raise refusal(Msg("it is before the day of calibration", "早于校准日期"), AT.meter.due)
