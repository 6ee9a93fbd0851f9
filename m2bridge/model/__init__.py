"""The immutable inputs and values that every other part shares."""
