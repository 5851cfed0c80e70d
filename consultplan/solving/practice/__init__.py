"""The searches inside one practice, and the seam that they share."""
