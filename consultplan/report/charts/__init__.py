"""The charts, and how they are drawn."""
