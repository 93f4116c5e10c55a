"""Every way in: files, text and Python objects, to marginals, a joint table or samples."""
