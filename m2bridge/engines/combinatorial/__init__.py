"""Graph and matroid algorithms: speed, scale and witnesses."""
