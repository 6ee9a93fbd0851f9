"""The user's choices for reading a file, and the record of ours."""

from dataclasses import dataclass, field


@dataclass
class Reading:
    """Readers append to `details` (how the file was read) and `notes` (what could
    change an answer).
    """

    format: str | None = None
    signs: str | None = None
    columns: list[str] | None = None
    sheet: str | None = None
    directed: bool = True
    """False once a reader knows that (u, v) and (v, u) cannot be two listings of one tie."""
    details: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
