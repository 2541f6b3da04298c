"""Calendar arithmetic for intervals that are stated in months."""

from datetime import date, timedelta


def add_months(start: date, months: int) -> date:
    """The same day that many months on, or that month's last day."""
    year, month = divmod(start.year * 12 + start.month + months, 12)
    last = date(year, month + 1, 1) - timedelta(days=1)
    return last.replace(day=min(start.day, last.day))
