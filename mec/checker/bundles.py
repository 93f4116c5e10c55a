"""What `mec` shares with a bundle's check.py: the layout, the hashes, and Coq's command."""

from verification.bundles import (
    CERTIFICATES,
    COQ,
    COQ_PROJECT,
    HASHES,
    STATEMENTS,
    coq_compiler,
    hash_of,
)
