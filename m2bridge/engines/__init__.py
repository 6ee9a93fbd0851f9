"""Three independent ways to compute each invariant."""
