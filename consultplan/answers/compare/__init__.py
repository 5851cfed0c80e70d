"""The page that sets each scenario against its parent."""
