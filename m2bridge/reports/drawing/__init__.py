"""Pictures of signed graphs: one scene, written in several formats."""
