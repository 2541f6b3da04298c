"""The product's one error type."""

from core.base.i18n import COLON, Lang, Msg, Words, join, say


class CalbenchError(Exception):
    """Something the user can mend: `cause` says what, `place` says where (file, then line or key)."""

    def __init__(self, cause: Msg, *place: Words) -> None:
        self.cause = cause
        self.place = place
        super().__init__(self.text("en"))

    def __reduce__(self) -> tuple[type["CalbenchError"], tuple[Words, ...]]:
        return CalbenchError, (self.cause, *self.place)  # so that it can come back from another process

    @property
    def message(self) -> Msg:
        """The place and the cause in one line."""
        return join((*self.place, self.cause), COLON)

    def text(self, lang: Lang) -> str:
        return say(self.message, lang)

    def within(self, *outer: Words) -> "CalbenchError":
        """The same error, with the wider place put in front."""
        return CalbenchError(self.cause, *outer, *self.place)
