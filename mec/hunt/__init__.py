"""Searches for extreme instances, and the best ones known."""

from .finds import Find, Record
from .record_book import records
from .search import Hunt, hunt

__all__ = ["Find", "Hunt", "Record", "hunt", "records"]
