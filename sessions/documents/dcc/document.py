"""A whole DCC, as the bytes of its file."""

from decimal import Decimal
from xml.etree.ElementTree import Element, indent, tostring

from core.base.i18n import Lang, Msg
from core.results.evaluation import Evaluation
from core.results.statements import nominal_probability_pct
from sessions.documents.dcc.administration import NO_DATE, administration
from sessions.documents.dcc.measurement import measurement
from sessions.documents.dcc.writer import Coverage, Writer
from sessions.documents.source import Source

SCHEMA_VERSION = "3.3.0"
_ROOT_ATTRIBUTES = {
    "xmlns:dcc": "https://ptb.de/dcc",
    "xmlns:si": "https://ptb.de/si",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": f"https://ptb.de/dcc https://ptb.de/dcc/v{SCHEMA_VERSION}/dcc.xsd",
    "schemaVersion": SCHEMA_VERSION,
}


def _coverage(evaluation: Evaluation) -> Coverage:
    if evaluation.coverage_factor:
        return Coverage(evaluation.coverage_factor, f"{int(nominal_probability_pct(evaluation.coverage_factor)) / 100}")
    return Coverage("", f"{Decimal(evaluation.coverage_probability_pct) / 100:f}")


def dcc(source: Source, langs: tuple[Lang, ...]) -> tuple[bytes, list[Msg]]:
    root = Element("dcc:digitalCalibrationCertificate", _ROOT_ATTRIBUTES)
    writer = Writer(root, langs, _coverage(source.evaluation))
    administration(writer.add("administrativeData"), source, langs)
    measurement(writer.add("measurementResults"), source)
    indent(root)
    xml: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return xml + b"\n", [] if source.session.job.date else [NO_DATE.text]
