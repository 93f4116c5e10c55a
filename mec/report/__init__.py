"""Every way out: tables, words, markup, arrays and files."""
