"""Trying an image before the laboratory adopts it."""

from pathlib import Path

from core.base.errors import CalbenchError
from sessions.documents.image_checks import DAMAGED, checked_format
from sessions.documents.images import Image
from sessions.documents.pdf.compiler import can_show
from sessions.storage.disk import read_bytes


def read_image(path: Path) -> Image:
    """An image that the user chose, tried in a PDF/A page so that it cannot fail at approval."""
    data = read_bytes(path)
    try:
        image = Image(data, checked_format(data))
    except CalbenchError as error:
        raise error.within(str(path)) from None
    if not can_show(image.data, image.format):
        raise CalbenchError(DAMAGED, str(path))
    return image
