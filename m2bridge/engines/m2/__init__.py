"""The paper's own route: jinja2 templates run in Macaulay2."""
