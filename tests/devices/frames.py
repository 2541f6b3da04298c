"""Frames and their meanings. An event is written "kind quantity value unit steadiness"."""

START = b" 0007 C0  14:02:10.1234 00\r"
STOP = b" 0007 C1  14:03:25.3391 00\r"
RUN_TIME = b" 0007 RT  00:01:15.21   00\r"
PAIRED = ["impulse 50530.1234 s", "impulse 50605.3391 s", "interval 75.2157 s"]
TAG_START = b"TN    5   11  1  9:41:07.12500  9700\t0679\r\n"
TAG_STOP = b"TN    5   11  4  9:42:22.40600  9700\t067C\r\n"
TAG_PAIRED = ["impulse 34867.12500 s", "impulse 34942.40600 s", "interval 75.28100 s"]
ALICAT = ["reading pressure 14.69", "reading temperature 22.35", "reading volume-flow 1.012", "reading flow 1.020"]
ERROR = ["error"]

TIMERS = {
    "alge": [
        (START, PAIRED[:1]),
        (START + STOP, PAIRED),
        (RUN_TIME, ["interval 75.21 s"]),
        (START + STOP + RUN_TIME + RUN_TIME.replace(b"RT", b"TT"), PAIRED),
        (START + RUN_TIME + STOP, [PAIRED[0], "interval 75.21 s", PAIRED[1]]),
        (
            b" 0008 c0M 23:59:30,5000 00\r 0008 C1  00:00:45.5    00\r",
            ["impulse 86370.5000 s", "impulse 45.5 s", "interval 75.0000 s"],
        ),
        (b"?0009 C1  14:05:00.0420 00\r", ["impulse 50700.0420 s"]),
        (START + b"?" + STOP[1:], PAIRED[:2]),
        (START + STOP + b"c0007 C1  14:03:25.3391 00\r", [*PAIRED, "withdrawn 50605.3391 s"]),
        (START + b"d" + START[1:] + STOP, [PAIRED[0], "withdrawn 50530.1234 s", PAIRED[1]]),
        (b" 0012 C0  08:15:00.2509 00=6\r", ["impulse 29700.2509 s"]),
        (b" 0012 C0  08:15:00.2508 00=6\r", ERROR),
        (b" 0012 C0  08:15:00.2509 00D6\r", ERROR),
        (b" 0012 C0  08:15:00.259 00=6\r", ERROR),
        (b"14:02:11.3\rn0012\rALGE-TIMING\r", []),
        (b"m" + START[1:] + b"i" + STOP[1:], []),
        (b"    7 C0  14:02:10.1234\r 0007bC1  14:03:25.3391\r", PAIRED),
        (START + STOP.replace(b"0007", b"0008"), PAIRED),
        (START + b" 0007 C2  14:03:00.0000 00\r" + STOP, [PAIRED[0], "impulse 50580.0000 s", *PAIRED[1:]]),
        (START + b" 0007 C1  14:02:09.0000 00\r", [PAIRED[0], "impulse 50529.0000 s", "error"]),
        (b" 0007 RT  00:01:15.21   00 0001\r", ["interval 75.21 s"]),
        (b" 0007 C0  14:62:10.1234 00\r", ERROR),
    ],
    "thcom08": [
        (TAG_START + TAG_STOP, TAG_PAIRED),
        (b"TN        12 M1     7:05.25000     0\r\n", ["impulse 425.25000 s"]),
        (b"TN 0005 0011 01 09:41:07.12500 09700\t\r\n", TAG_PAIRED[:1]),
        (
            TAG_START + TAG_STOP + b"TC    5   11  4  9:42:22.40600  9700\t0671\r\n",
            [*TAG_PAIRED, "withdrawn 34942.40600 s"],
        ),
        (b"TN    6   13  1  9:50:00.00000  9700\t066E\r\n", ERROR),
        (b"AK F\r\n", ERROR),
        (b"AK C\r\nOP 01\r\nAN    5   11  1  9:41:07.12500  9700\r\nT*    5   11  1  9:41:07.12500  9700\r\n", []),
        (b"TN    5   11  1  9:41:07.12500    -1\r\n", []),
        (b"DS 01\r\n" + TAG_START + b"RR    1    5     1:15.28100\r\nDE 01\r\n" + TAG_START, TAG_PAIRED[:1]),
        (b"RR    1    5       15.28100\r\n", ["interval 15.28100 s"]),
        (TAG_START + TAG_STOP + b"RR 0001 0005     1:15.28100\r\n", TAG_PAIRED),
        (
            b"TN    5   11  1 23:59:30.00000  9700\r\nTN    5   12  2       45.00000  9701\r\n",
            ["impulse 86370.00000 s", "impulse 45.00000 s", "interval 75.00000 s"],
        ),
    ],
}

BALANCES = {
    "mt-sics": [
        (b"S S    523.417 g\r\n", ["reading mass 523.417 g steady"]),
        (b"S D    -0.0312 kg\r\n", ["reading mass -0.0312 kg moving"]),
        (b"\x13\x11S S       48.6 mg\r\n", ["reading mass 48.6 mg steady"]),
        (b"S +\r\nS -\r\nS I\r\nET\r\n", ERROR * 4),
        (b'I4 A "B504417722"\r\nT S    100.00 g\r\n', []),
        (b"S S    523.417\r\n", ERROR),
        (b"S S    250 pcs\r\n", ERROR),
    ],
    "sbi": [
        (b"+   812.46 g  \r\n", ["reading mass 812.46 g steady"]),
        (b"-   3.0571 g  \r\n", ["reading mass -3.0571 g steady"]),
        (b"+   812.51    \r\n", ["reading mass 812.51 moving"]),
        (b"      0.00 g  \r\n", ["reading mass 0.00 g steady"]),
        (b"N     -   14.275 kg \r\n", ["reading mass -14.275 kg steady"]),
        (b"G#    +   1255.7 g  \r\n", ["reading mass 1255.7 g steady"]),
        (b"+  123.5[6]g  \r\n", ["reading mass 123.56 g steady"]),
        (b"Qnt   +      250 pcs\r\n+    98.50 %  \r\n", ERROR * 2),
        (b"T1    +   14.275 kg \r\n", []),
        (b"Stat        H       \r\nStat     Err 101    \r\n      L       \r\n   APP.ERR    \r\n", ERROR * 4),
        (b"+   81.46 g  \r\n", ERROR),
    ],
    "and": [
        (b"ST,+00734.18  g\r\n", ["reading mass 734.18 g steady"]),
        (b"US,-0002.406  g\r\n", ["reading mass -2.406 g moving"]),
        (b"\x06ST,+0021.350 kg\r\n", ["reading mass 21.350 kg steady"]),
        (b"OL,+99999.99  g\r\nOL,-9999999E+19\r\nQT,+00000048 PC\r\nEC,E02\r\n", ERROR * 4),
        (b"ST,NT,+0018.62kg\r\n", ["reading mass 18.62 kg steady"]),
        (b"US,GS,+0018,62kg\r\n", ["reading mass 18.62 kg moving"]),
        (b"ST,TR,+0018.62kg\r\nST,+0073.18  g\r\n", ERROR * 2),
        (b"0012345\r\n\x06\r\n", []),
    ],
    "yaohua-stx": [
        (b"\x02+012345218\x03", ["reading mass 123.45"]),
        (b"\x02-00075031C\x03", ["reading mass -0.750"]),
        (b"\x02+012395218\x03", ERROR),
        (b"\x02+012\x02+012345218\x03", ["error", "reading mass 123.45"]),
    ],
    "yaohua-reversed": [
        (b"=526.4100", ["reading mass 14.625"]),
        (b"=05.2000-=05.2", ["reading mass -2.50"]),
        (b"=526.41000=526.410=", ERROR * 2),
        (b"51.0700=51.0700=", ["reading mass 70.15"] * 2),
        (b"=526.4100=56.4100=526.4100", ["reading mass 14.625", "error", "reading mass 14.625"]),
    ],
    "yaohua-forward": [(b"=-0037.25=00014625", ["reading mass -37.25", "reading mass 14625"]), (b"=526.4100", ERROR)],
    "yaohua-a12": [
        (b"WN018.240kg34\r\n", ["reading mass 18.240 kg"]),
        (b"wn018.240kg\r\nww-00.125kg\r\n", ["reading mass 18.240 kg", "reading mass -0.125 kg"]),
        (b"wn01.240kg\r\nWN018.240kg\r\n", ERROR * 2),
        (b"WN018240 kg3A\r\n", ["reading mass 18240 kg"]),
        (b"         LO23\r\n         OL23\r\nWN018.250kg34\r\n", ERROR * 3),
    ],
}

OTHERS = {
    "vaisala": [
        (
            b"P=  1007.6 hPa   T= 21.4 'C RH= 47.2 %RH\r\n",
            ["reading pressure 1007.6 hPa", "reading temperature 21.4 'C", "reading humidity 47.2 %RH"],
        ),
        (b">send\r\n1011.37 hPa\r\n>", ["reading pressure 1011.37 hPa"]),
        (b">1011.37hPa\r\n", ["reading pressure 1011.37 hPa"]),
        (b"P1= 1002.1 hPa P2= 1002.3 hPa P= 1002.2 hPa\r\n", ["reading pressure 1002.2 hPa"]),
        (b"RH= 52.0 %RH T= 68.0 'F\r\n", ["reading humidity 52.0 %RH", "reading temperature 68.0 'F"]),
        (b"P= ****** hPa T= 21.4 'C\r\n", ["error pressure", "reading temperature 21.4 'C"]),
        (b"Td= 9.6 'C T =-1.4'C QNH=1013.2 hPa\r\n", ["reading temperature -1.4 'C"]),
        (b"2026-03-18 09:30:05 P=1007.6 T=21.4\r\n", ["reading pressure 1007.6", "reading temperature 21.4"]),
        (b" 998.42 \r\n", ["reading pressure 998.42"]),
        (b"****.**\r\n", ["error pressure"]),
        (b"HCP= 1013.2 hPa\r\nQNH 1013.2 hPa\r\n1002.1 hPa 1013.2 hPa\r\nError 12\r\n", ERROR * 4),
    ],
    "fluke": [
        (b"t:   20.137 C\r\n", ["reading temperature 20.137 C"]),
        (b"T\r\nt:   -0.012 C 09:30:05\r\n", ["reading temperature -0.012 C"]),
        (b"t:  293.287 K\r", ["reading temperature 293.287 K"]),
        (b"t: 68.25 F 03-18-26 09:30:05\r\n", ["reading temperature 68.25 F"]),
        (b"t:  107.846 O\r\n9.9E37\r\n", ERROR * 2),
        (b"MEAS? 1\r\n20.137\r\n", ["reading temperature 20.137"]),
        (b"min: 19.2 C\r\nmax: 21.0 C\r\nhld 20.1 C\r\n", []),
    ],
    "additel": [
        (b"001:F:MRMD:101.372:KPA\x00", ["reading pressure 101.372 KPA"]),
        (b"001:F:MRMD:  -0.2481:KPA\x00", ["reading pressure -0.2481 KPA"]),
        (b"7:F:MRMD:1.2050:kPa\x00", ["reading pressure 1.2050 kPa"]),
        (b"\x01:F:MRMD:1.2050\x00", ["reading pressure 1.2050"]),
        (b"001:E:MRMD:1020\x00001:E:over range\x00", ERROR * 2),
        (b"255:R:MRMD:1\r\n001:F:OTYPE:681\x00", []),
    ],
    "alicat": [
        (b"A +014.69 +022.35 +01.012 +01.020 01.020     Air\r\x00", [*ALICAT, "reading setpoint-or-total 1.020"]),
        (
            b"C +014.58 +023.10 +0498.2 +0497.4      N2\r",
            ["reading pressure 14.58", "reading temperature 23.10", "reading volume-flow 498.2", "reading flow 497.4"],
        ),
        (
            b"A +014.69 +022.35 +01.012 +01.020 01.020 +0036.72     Air LCK\r",
            [*ALICAT, "reading setpoint 1.020", "reading total 36.72"],
        ),
        (
            b"A +014.69 +022.35 +06.010 +06.560 05.000     Air VOV MOV\r",
            [*ALICAT[:2], "error volume-flow", "error flow", "reading setpoint-or-total 5.000"],
        ),
        (
            b"+014.69 +022.35 -00.002 -00.002 00.000     CO2\r",
            [*ALICAT[:2], "reading volume-flow -0.002", "reading flow -0.002", "reading setpoint-or-total 0.000"],
        ),
        (
            b"A +014.69 +022.35 +01.012 +01.020 01.020 +0036.72 Air OVR\r",
            [*ALICAT, "reading setpoint 1.020", "error total"],
        ),
        (b"A +014.69 +022.35 +01.012 +01.020 MOV\rA +014.69 +022.35 +01.012 +01.0\r?\r", ERROR * 3),
    ],
    "drycal": [
        (
            b"502.31,502.18,smL/min,03,10,22.4,C,1009.6,mBar\r\n",
            ["reading flow 502.31 smL/min", "reading temperature 22.4 C", "reading pressure 1009.6 mBar"],
        ),
        (
            b" 48.207, 48.190, smL/min\x00, 01,10, 23.0, C, 998.1, mBar,,\r\n",
            ["reading flow 48.207 smL/min", "reading temperature 23.0 C", "reading pressure 998.1 mBar"],
        ),
        (b"$ACK 0\r\n", []),
        (b"502.31,502.18,smL/min\r\n!NAK 12\r\n", ERROR * 2),
    ],
    "licor": [
        (
            b"<li820><data><celltemp>5.12e1</celltemp><cellpres>1.0043e2</cellpres><co2>4.2175e2</co2></data></li820>\n",
            ["reading co2 421.75 ppm", "reading temperature 51.2 °C", "reading pressure 100.43 kPa"],
        ),
        (b"<li850><data><raw><co2>3012345</co2></raw><co2>8.004e2</co2></data></li850>\n", ["reading co2 800.4 ppm"]),
        (b"<li850><data><raw><co2>3012345</co2></raw></data></li850>\n<li850><ack>true</ack></li850>\n", []),
        (b"<LI850><ACK>FALSE</ACK></LI850>\n<li850><error>lamp</error></li850>\n<li850><data><co2>4\n", ERROR * 3),
        (b"<li850><data><co2>nan</co2></data></li850>\n", ["error co2"]),
        (b"75e2</co2></data></li820>\n", []),
    ],
    "text": [
        (b"101.325 kPa\r\n- 0.50\n", ["reading pressure 101.325 kPa", "reading -0.50"]),
        ("21.4 °C\n".encode() + b"21.4\xb0C\n", ["reading temperature 21.4 °C"] * 2),
        ("2.5 千帕\n".encode("gbk"), ["reading pressure 2.5 千帕"]),
        (b"Err 101\n101 Err\n1,234\n1.2.3\n12 34\n+9.9E37\nnan\n", ERROR * 7),
        (b"75.21 s\n", ["interval 75.21 s"]),
    ],
}

CASES = [(name, {}, *row) for table in (TIMERS, BALANCES, OTHERS) for name, rows in table.items() for row in rows] + [
    ("alge", {"start_channel": 1}, START.replace(b"C0", b"C1") + STOP, PAIRED),
    ("thcom08", {"stop_channel": 2}, TAG_START + TAG_STOP, TAG_PAIRED[:2]),
    ("vaisala", {"unit": "%RH"}, b"47.2\r\n", ["reading humidity 47.2"]),
    ("additel", {"address": "2"}, b"001:F:MRMD:101.372:KPA\x00", ERROR),
    ("alicat", {"address": "A"}, b"B +014.69 +022.35 +01.012 +01.020 01.020     Air\r", ERROR),
    (
        "alicat",
        {"model": "bc"},
        b"A +22.3 +0.51 +3.6 +0.50 +41.2 Air\r",
        ["reading temperature 22.3", "reading flow 0.51", "reading total 3.6", "reading setpoint 0.50"],
    ),
    (
        "text",
        {"pattern": r"W=(?P<value>\S+) (?P<unit>\w+)(?P<moving> \?)?", "terminator": r"\x03;", "request": r"W?\r"},
        b"W?\x03;\x02W=12,50 g\x03;W=-1.0 g ?\x03;W=---- g\x03;",
        ["reading mass 12.50 g steady", "reading mass -1.0 g moving", "error"],
    ),
    ("text", {"pattern": r"\d+\.\d"}, b"T 21.5\nT -21.5\nT 21.57\n", ["reading 21.5", "error", "error"]),
    ("text", {"start_word": "GO", "stop_word": "END"}, b"Gate v1.2 GO\ngo\nEND\n75.2 s\n", ["impulse"] * 2),
    (
        "text",
        {"roles": ("timer",)},
        b"ready\n1:15.21\n75210 ms\n75\n",
        ["interval 75.21 s", "interval 75210 ms", "error"],
    ),
]
