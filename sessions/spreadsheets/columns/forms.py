"""The wording of the specifications' record forms, where it is not a field's. Not every session has every key."""

import re

COLUMNS = {
    "standards.name": "标准器名称|设备名称",
    "standards.accuracy": "不确定度或准确度等级|不确定度或准确度等级或最大允许误差|不确定度|准确度等级",
    "standards.valid_until": "有效期至|有效期",
}

LABELS = {  # by the key, or the keys, that the value beside the label fills
    "job.date": "时间|日期|校准时间|date",
    "job.place": "地点|place",
    "job.customer_address": "联系地址|地址",
    "instrument.name": "计量器具名称",
    "instrument.manufacturer": "生产厂家",
    "instrument.model": "仪器型号|型号",
    "instrument.range": "流量范围|流速范围",
    "environment.temperature_c": "温度|temperature",
    "environment.humidity_pct": "湿度|humidity",
    "environment.pressure_kpa": "大气压力",
    "environment.temperature_c environment.humidity_pct": "环境温湿度|温湿度",
    "setup.head_lower_mm": "h1",
    "setup.head_upper_mm": "h2",
    "setup.k_factor": "原流量计系数",
    "setup.k_factor_set": "新流量计系数",
    "setup.liquid_expansion_per_c": "校准介质膨胀系数",
    "setup.standard_expansion_per_c": "标准器膨胀系数",
    "setup.air_density_kg_m3": "密度",
    "setup.coefficient": "S皮托管原校准系数|原校准系数",
    "duct.diameter_m": "圆形管道直径",
    "duct.width_m duct.height_m": "矩形管道尺寸",
    "checks.appearance": "外观检查",
    "checks.leak_tight": "密封性",
    "checks.appearance checks.leak_tight": "外观及气密性检查",
    "checks.documents checks.appearance": "随机文件及外观",
}
UNSTORED = "证书编号|certificate number|核验员|批准人|checked by|approved by|标准器|其它|其他|备注|校准依据"
GAS_NAMES = {
    "二氧化碳": "CO2",
    "甲烷": "CH4",
    "一氧化碳": "CO",
    "一氧化氮": "NO",
    "二氧化氮": "NO2",
    "二氧化硫": "SO2",
    "氧气": "O2",
}

# These are matched against folded text.
RESULT = re.compile(
    r"(时间|相对密度)?(测量|示值)?(误差|重复性)|稳定性|(相对)?(扩展|标准)不确定度.{0,9}|附录.查得.{0,3}|修正后b|(校准)?结论|dw?|ds|pp|a"
)
METHOD_TITLE = re.compile(r"(?:附录.)?(..法)校准原始记录表?")
POINT_TITLE = re.compile(r"(?:(圆形|矩形)管道)?第([一二三四五六七八九1-9])个?校准点")
NUMERALS = "一二三四五六七八九"

# A form's column that holds results, by its table and key, with the readings that it gives way to.
WORKED_OUT_FROM: dict[tuple[str, ...], tuple[str, ...]] = {
    ("repeatability", "rates_kg_h"): ("repeatability", "mass_kg")
}
