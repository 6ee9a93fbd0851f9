"""Methods that work on the signed graph itself."""
