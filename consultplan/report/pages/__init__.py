"""Each page's tables and sentences."""
