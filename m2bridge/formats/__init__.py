"""A reader for each format. `read.read` picks one."""
