"""Methods that see only a matroid, or a matrix for it."""
