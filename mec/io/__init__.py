"""Users' files in, and results out to disk."""
