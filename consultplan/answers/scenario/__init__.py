"""This package makes the page of one scenario, with its tables and charts."""
