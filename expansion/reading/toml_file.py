"""Reading TOML, with the slips of hand-typed files explained."""

import re
import tomllib
from pathlib import Path
from typing import Any

from expansion.errors import InputError
from expansion.reading import limits
from expansion.reading.text import decode, read_bytes

_LONGEST_QUOTE = 100
_VALUE_END = r"\s*(#.*|}.*|,\s*[^\W\d][\w-]*\s*=.*)?$"
_SLIPS = (
    (r"[“”„‘’«»]", "Use straight quotes (\" or '), not a word processor's curly ones."),
    (r'"[^"]*\\', "In a path, write / for \\, or put the path in single quotes."),
    (r"=\s*[−–—]", "Write a minus sign as a plain hyphen (-)."),
    (r"[\u00a0\u2000-\u200d\u202f\u2060\u3000]", "The line holds a no-break or invisible space. Retype it."),
    (r"=\s*[-+]?[\d.,]+\s*%", "Write a percentage as a fraction: 0.06 for 6%."),
    (
        rf"=\s*[-+]?[\d.]+([, ']\d[\d.]*)+{_VALUE_END}",
        "Write a number with a decimal point and no thousands separator, as in 1234.5.",
    ),
    (rf"=\s*[-+]?(\.\d+|\d+\.){_VALUE_END}", "Write a digit on each side of the point, as in 0.5."),
    (rf"=\s*[-+]?0\d+{_VALUE_END}", "Write a number without leading zeros, and text in quotes."),
    (rf"(?i)=\s*(true|false|yes|no){_VALUE_END}", "Write true or false, in lower case."),
    (rf"=\s*([$€£]\s*[\d.,]+|[-+]?[\d.]+\s+[^\s#]+){_VALUE_END}", "Write the number alone, without a unit."),
    (rf"^[^=]*={_VALUE_END}", "The key has no value."),
    (r"^[^=]*=\s*[^\W\d]", 'Put text in quotes, as in name = "text".'),
    (r"^\s*(;|//)", "A comment starts with #."),
    (r"^\s*[\w.-]+\s*:", "Write key = value, with an equals sign."),
    (r"^\s*\[+[^\]\"']*(\w \w|[^\x00-\x7f])", 'Put a name with spaces or accents in quotes: [zones."a b"].'),
)
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^\\]|\\.)*?(?:"""|\Z)|\'\'\'.*?(?:\'\'\'|\Z)|"(?:[^"\\\n]|\\.)*+"?|\'[^\'\n]*\'?|#[^\n]*',
    re.DOTALL,
)
# tomllib takes time and memory quadratic in the parts of a dotted key, so these are stopped before it runs.
_LONG_DOTTED_KEY = re.compile(rf"\.(?:[\w \t-]*+\.){{{limits.TOML_DEPTH}}}")


def read_toml(path: Path) -> dict[str, Any]:
    """The content of a TOML file in any usual encoding."""
    text, _ = decode(read_bytes(path, limits.TOML_BYTES), path.name)
    too_deep = InputError(f"{path.name}: nested deeper than the limit of {limits.TOML_DEPTH} levels.")
    if _LONG_DOTTED_KEY.search(_STRING_OR_COMMENT.sub("", text)):
        raise too_deep
    try:
        content = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(str(error), text, path.name)) from None
    except RecursionError:
        raise too_deep from None
    except ValueError:
        raise InputError(f"{path.name}: a number has too many digits.") from None
    if _depth(content) > limits.TOML_DEPTH:
        raise too_deep
    return content


def _depth(content: dict[str, Any]) -> int:
    depth = 0
    level: list[Any] = [content]
    while level:
        children = (child for item in level for child in (item.values() if isinstance(item, dict) else item))
        level = [child for child in children if isinstance(child, dict | list)]
        depth += 1
    return depth


def _explain(message: str, text: str, name: str) -> str:
    cause, _, position = message.rpartition(" (at ")
    cause = cause[:1].lower() + cause[1:_LONGEST_QUOTE]
    lines = text.rstrip("\n").split("\n")
    found = re.match(r"line (\d+)", position)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip(" \t")[:_LONGEST_QUOTE]
    if cause.startswith(("cannot overwrite", "cannot declare", "duplicate")):
        hint = "This key or table is given twice: keep one."
    elif cause.startswith(("unclosed", "unterminated", "illegal character '\\n'")) and "\\" not in line:
        hint = "A closing quote, bracket or comma is missing on or above this line."
    else:
        hint = next((advice for slip, advice in _SLIPS if re.search(slip, line)), "")
    return f"{name}, line {number}: not valid TOML ({cause}) in `{line}`. {hint}".rstrip()
