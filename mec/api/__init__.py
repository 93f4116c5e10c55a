"""The public calls: find an answer, build its certificate, and have it checked."""
