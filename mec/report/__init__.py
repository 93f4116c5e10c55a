"""Results as terminal text, JSON, markup, arrays and plots."""
