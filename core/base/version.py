"""The software's version, and the newest file format it reads."""

VERSION = "0.2.0"
FORMAT = 2
