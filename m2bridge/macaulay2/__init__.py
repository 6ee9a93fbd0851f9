"""Find Macaulay2, start it, talk to it and convert its values."""
