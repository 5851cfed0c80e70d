"""This package holds the searches inside one practice, and the seam that they share."""
