"""Plans in, figures out."""
