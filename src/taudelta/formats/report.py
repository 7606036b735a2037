"""What a writer hands back."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Written:
    """A file's text, with short phrases for what it lacks and for what was made up for it."""

    text: str
    dropped: list[str] = field(default_factory=list)
    generated: list[str] = field(default_factory=list)
