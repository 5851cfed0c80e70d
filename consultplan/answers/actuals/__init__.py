"""The page that sets an adopted plan beside what happened."""
