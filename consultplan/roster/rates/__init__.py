"""From people to rates and costs."""
