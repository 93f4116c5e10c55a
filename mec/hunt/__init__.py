"""Searches for extreme instances, and the best ones known."""

from .finds import Find
from .record_book import Record, records
from .search import Hunt, hunt

__all__ = ["Find", "Hunt", "Record", "hunt", "records"]
