"""Statements about every instance of a shape, by linear forms."""
