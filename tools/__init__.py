"""Scripts for contributors; see README.md here."""
