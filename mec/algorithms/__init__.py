"""Algorithms that build a coupling of low entropy. mec/quantities gives them their names."""
