"""Options that are given twice, or where they have no effect, are never passed over in silence."""

import warnings
from collections import Counter
from typing import Any

from typer.core import TyperCommand


class Command(TyperCommand):
    """An option that takes a list adds up; of any other the last counts, with a warning."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, order = self.make_parser(ctx).parse_args(args=list(args))
        for option, count in Counter[Any](order).items():
            if count > 1 and not (option.multiple or option.is_flag):
                last = values[option.name]
                shown = " ".join(last) if isinstance(last, tuple) else last
                warnings.warn(
                    f"{option.opts[0]} is given {count} times; only the last counts, {shown!r}",
                    stacklevel=1,
                )
        return super().parse_args(ctx, args)


def joined(texts: list[str] | None) -> str | None:
    """The lists of a repeated option, as one."""
    return ",".join(texts) if texts else None


def warn_unused(reason: str, **options: Any) -> None:
    """Name those of the options that were given."""
    for name, value in options.items():
        if value is not None and value is not False:
            warnings.warn(f"--{name.replace('_', '-')} is not used: {reason}", stacklevel=2)
