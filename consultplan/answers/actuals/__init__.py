"""This package sets an adopted plan beside what happened."""
