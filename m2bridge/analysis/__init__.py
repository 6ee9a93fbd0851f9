"""The table of invariants, the choice of engines, and the reconciliation of their answers."""
