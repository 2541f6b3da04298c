"""The specifications' record forms as they are printed, filled in from a session. “|” stands between cells."""

import openpyxl

from tests.sessions.spreadsheets.support import saved


def workbook(*sheets):
    """A cell that is only a figure is stored as a number, with the format that shows its places."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for n, text in enumerate(sheets, 1):
        sheet = book.create_sheet(f"第{n}页")
        for row, line in enumerate(text.splitlines(), 1):
            for column, written in enumerate(line.split("|"), 1):
                cell = sheet.cell(row, column, written or None)
                if written.lstrip("-").replace(".", "", 1).isdigit() and not written.startswith("00"):
                    places = "0" * len(written.partition(".")[2])
                    cell.value, cell.number_format = float(written), f"0.{places}".rstrip(".")
    return saved(book)


def lines(rows):
    return "".join("|".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)


GAS = """\
城镇燃气相对密度计校准记录
委托单位：示例（北京）公司 仪器名称：相对密度计 记录编号：R-7 制造厂： 型号规格：A 出厂编号：0042
校准地点：实验室 环境温湿度：20.2 °C 60.3 %RH 大气压：101.8854 kPa 校准员：甲 核验员：乙 校准日期：2026 年 3 月 18 日
校准使用的主要设备
名称|编号|测量范围|不确定度或准确度等级 或最大允许误差|证书编号|证书有效期至
秒表|S-1|0~3600 s|±0.07 s|C-1|2027-01-01
/|/|/|/|/|/
1. 外观及气密性检查：符合要求
2. 校准数据及其处理
次序|润湿干空气替代品|||润湿氮气
|排出时间|平均时间|重复性|排出时间|平均时间|重复性
1|77.34 s|t̄a = 77.33 s|0.10%|75.89 s|t̄n = 75.91 s|0.14%
|77.36 s|||75.86 s
|77.28 s|||75.97 s
2|77.19 s|t̄a = 77.31 s|0.31%|75.97 s|t̄n = 75.85 s|0.26%
|77.30 s|||75.77 s
|77.43 s|||75.82 s
1|d_w = (t̄n/t̄a)² =|0.9636|a =|-0.0005|d = d_w + a =|0.9631
2|d_w = (t̄n/t̄a)² =|0.9628|a =|-0.0005|d = d_w + a =|0.9623
时间测量重复性|0.31%|||相对密度测量重复性|0.08%
附录 A 查得 d_s|0.9669|||相对密度测量误差|-0.44%
h₁ = 300 mm|h₂ = 150 mm|P_p = 2207 Pa||附录 B 查得 d'_s :|0.6
水温： 20.1 °C|附录 C 查得 S: 2366 Pa|气压计修正值： Pa；||修正后 B= 101885 Pa
a = d'_s S / (B + P_p - S) (d_w - 1)
扩展不确定度 U(k=2):|0.62%
"""

FUEL_TOP = """\
质量式油耗仪校准记录格式
证书编号:|Z-1|记录编号:|R-7
委托单位:|示例公司|联系地址:|示例路 1 号
计量器具名称:|油耗仪|制造厂:|示例厂
型号/规格:|F-5|出厂编号:|0042|准确度等级:|1.0级
制造日期:|2020-05|接收状态:|使用中|唯一性标识:_
环境温度:|19.2|℃ 相对湿度:|56.6|%|大气压力:|105.336|kPa
流量范围:|(1~50) L/h|介质名称:|柴油|校准日期:|2026-03-18
原流量计系数:|1175.7|新流量计系数:|/
校准介质膨胀系数:|0.0009|标准器膨胀系数|0.00005
一、 随机文件及外观|合格
二、密封性|合格
三、示值误差
四、重复性
校准流量|测量值|油耗仪出 口处油温|标准器处 油温|标准器示值|标准值|示值误差|重复性
"""


def fuel(session):
    rows = (
        (
            None if n else point.flow_per_h,
            run.indicated,
            run.meter_temperature_c or "/",
            run.standard_temperature_c or "/",
            run.standard,
            "5.0",
            "0.3%",
            None if n else "0.02%",
        )
        for point in session.points
        for n, run in enumerate(point.runs)
    )
    return FUEL_TOP + lines(rows) + "校准员:|甲|核验员:|乙\n"


_EMISSION_ROOM = """\
温度|21.1|湿度|55.5|大气压力|95.163
时间|2026-03-18 09:30|地点|实验室
生产厂家|示例厂|仪器型号|E-1|出厂编号|0042
"""


def mass(session):
    passes = (
        (None if n else turn + 1, n + 1, point.load_kg, point.indicated_kg[turn])
        for turn in range(10)
        for n, point in enumerate(session.balance_points)
    )
    return (
        "质量法校准原始记录\n标准器:|标准砝码、标准计时器\n最大称量:|30 kg|最小称量:|500 g|标气种类:|甲烷\n"
        f"外观检查|合格|等级标志|II\n{_EMISSION_ROOM}天平校准\n校准次数|加载次数|加载值|天平示值\n{lines(passes)}.....|1\n|2\n"
        "重复性校准\n排放量|测量次数|流量标准值|流量测量值|重复性\n3|1|3|3.001|0.03\n|2|3|3.002\n"
        "排放量稳定性\n测量时间|测量次数|排放量标准值|排放量测量值|稳定性\n2025-03-18|1|3|3.0145|0.4\n2026-03-18|2|3|2.9984\n"
    )


def emission_flow(session):
    flows = ((n, *point.standard_l_min, *point.indicated_l_min) for n, point in enumerate(session.flow_points, 1))
    concentrations = (
        (None if turn else n, turn + 1, point.standard_pct[turn], point.indicated_pct[turn])
        for n, point in enumerate(session.concentration_points, 1)
        for turn in range(3)
    )
    return (
        "流量法校准原始记录表\n标准器:|活塞式流量计, 气体分析仪\n流速范围:|5~100 L/min|最大体积:|40|标气种类:|CO₂\n"
        f"{_EMISSION_ROOM}校准点|气体标准流量|||被校质量流量控制器示值\n|1|2|3|1|2|3\n{lines(flows)}"
        f"浓度校准\n校准点|气体浓度||标准装置示值\n|测量次数|标准值\n{lines(concentrations)}"
    )


EITHER = "标准风速（m/s）或 标准皮托管值（Pa）"


def velocity(speed, temperature="20.1"):
    rows = (
        (n, at.pitch_deg, at.yaw_deg, *(at.reference_pa or at.reference_m_s), *at.tube_pa)
        for n, at in enumerate(speed.positions, 1)
    )
    return (
        f"速度校准数据记录表|校准地点|实验室|校准时间|2026-03-18\n标准值（m/s）|{speed.nominal_m_s or ''}"
        f"|温度（℃）|{temperature}\n湿度（%）|50|密度|1.2\nS皮托管原校准系数|0.84|其它\n"
        f"校准位置|俯仰角（°）|偏航角（°）|{EITHER}|||被校皮托管值（Pa）\n"
        f"|||1|2|3|1|2|3\n{lines(rows)}校准员：甲      核验员：乙\n"
    )


def duct_flow(round_points=(), rectangular_points=(), size="|矩形管道尺寸|"):
    """Each point is what follows its title, and its (velocity, standard flow) at each position."""
    heads = "校准位置|流速（m/s）|标准流量值（m3/h）"

    def side_by_side(*tables):
        cells = [[(n + 1, *(table[n] if table else ("", ""))) for n in span] for table, span in tables]
        return "|".join([heads] * len(tables)) + "\n" + lines(sum(row, ()) for row in zip(*cells, strict=True))

    (a, one), (b, two), (c, three) = [*round_points, *[("", ())] * 3][:3]
    text = f"流量校准原始数据记录表|时间|2026-03-18|温度|20.5|湿度|50\n圆形管道直径|{size}|其它\n"
    text += "地点|实验室|原流量校准系数|1.0\n"
    text += f"圆形管道第一校准点：{a}|||圆形管道第二校准点：|{b}\n" + side_by_side((one, range(8)), (two, range(8)))
    text += f"圆形管道第三校准点：{c}\n" + side_by_side((three, range(8)))
    for numeral, (nominal, table) in zip("一二三", [*rectangular_points, *[("", ())] * 3], strict=False):
        text += f"矩形管道第{numeral}校准点|{nominal}\n" + side_by_side((table, range(8)), (table, range(8, 16)))
    return text
