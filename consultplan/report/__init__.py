"""Charts, and pages described as blocks. Knows nothing of Excel."""
