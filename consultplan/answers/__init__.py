"""What users read: each page, beside the figures that only it shows."""
