"""The algebra of the m2 engine in sympy: small cases, and short enough to check by reading."""
