"""The page of one scenario, and its charts."""
