"""Results as tables, markup and arrays."""
