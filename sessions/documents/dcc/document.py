"""A whole DCC, as the bytes of its file."""

from xml.etree.ElementTree import Element, indent, tostring

from core.base.i18n import Lang, Msg
from sessions.documents.dcc.administration import NO_DATE, administration
from sessions.documents.dcc.measurement import measurement
from sessions.documents.dcc.writer import Writer
from sessions.documents.source import Source

SCHEMA_VERSION = "3.3.0"
_ROOT_ATTRIBUTES = {
    "xmlns:dcc": "https://ptb.de/dcc",
    "xmlns:si": "https://ptb.de/si",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": f"https://ptb.de/dcc https://ptb.de/dcc/v{SCHEMA_VERSION}/dcc.xsd",
    "schemaVersion": SCHEMA_VERSION,
}


def dcc(source: Source, langs: tuple[Lang, ...]) -> tuple[bytes, list[Msg]]:
    root = Element("dcc:digitalCalibrationCertificate", _ROOT_ATTRIBUTES)
    writer = Writer(root, langs, source.evaluation.coverage_factor)
    administration(writer.add("administrativeData"), source, langs)
    measurement(writer.add("measurementResults"), source)
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml + b"\n", [] if source.session.job.date else [NO_DATE.text]
