"""Claims, the paper's claims, theorem checks and sweeps."""
