"""What an import refuses and what it notes, by component and attribute."""

from collections import defaultdict
from dataclasses import dataclass, field

_NAMES_SHOWN = 5
# The names of components, by their kind, the attribute and what is said of it.
_Grouped = dict[tuple[str, str, str], list[str]]


@dataclass
class Findings:
    """Components of which the same is said share a line."""

    refused: _Grouped = field(default_factory=lambda: defaultdict(list))
    noted: _Grouped = field(default_factory=lambda: defaultdict(list))
    general_notes: list[str] = field(default_factory=list)

    def refusals(self) -> list[str]:
        return _lines(self.refused)

    def notes(self) -> tuple[str, ...]:
        return (*dict.fromkeys(self.general_notes), *_lines(self.noted))


def _lines(grouped: _Grouped) -> list[str]:
    lines = []
    for (kind, attribute, remark), repeated in grouped.items():
        names = list(dict.fromkeys(repeated))
        shown = ", ".join(map(repr, names[:_NAMES_SHOWN]))
        more = f" and {len(names) - _NAMES_SHOWN:,} more" if names[_NAMES_SHOWN:] else ""
        lines.append(f"{kind} {shown}{more}, {attribute}: {remark}.")
    return lines
