"""The studies, which each solve or play one scenario many times."""
