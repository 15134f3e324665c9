"""The limits on the size of a model: a count of variables, and the machine's memory."""

from pathlib import Path

from expansion.errors import InputError

MOST_VARIABLES = 20_000_000
_LEAST_BYTES_PER_VARIABLE = 500
_LEAST_BYTES_TO_CHECK = 2e8
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class TooLarge(InputError):
    pass


def check_size(case_name: str, variables: int) -> None:
    if variables > MOST_VARIABLES:
        raise TooLarge(
            f"{case_name}: the model has over {MOST_VARIABLES:,} variables, which is the limit. "
            "Use fewer days, plants or periods."
        )


def check_memory_for(variables: int) -> None:
    """Before anything is built, by the least that so many variables take."""
    if variables * _LEAST_BYTES_PER_VARIABLE > _LEAST_BYTES_TO_CHECK:
        check_memory(variables * _LEAST_BYTES_PER_VARIABLE, "at least")


def check_memory(further_bytes: int, how_near: str = "about") -> int:
    """The bytes that the process will hold with these. Raises `TooLarge` if it cannot have them."""
    held, most = _memory_bytes()
    if held + further_bytes > most:
        raise TooLarge(
            f"the model needs {how_near} {gigabytes(held + further_bytes)} of memory, and this machine has "
            f"{gigabytes(most)} for it. Use representative days (--days 24), or fewer plants or periods."
        )
    return held + further_bytes


def gigabytes(size_bytes: float) -> str:
    return f"{size_bytes / 1e9:.1f} GB"


def _memory_bytes() -> tuple[int, int]:
    """What the process holds, and the most that it could."""
    import psutil

    process = psutil.Process()
    held = int(process.memory_info().rss)
    limits = [held + int(psutil.virtual_memory().available)]
    if hasattr(psutil, "RLIMIT_AS") and (address_space := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        limits.append(address_space)
    for file in map(Path, _CONTAINER_LIMITS):
        if file.is_file() and (text := file.read_text("ascii").strip()).isdigit():
            limits.append(int(text))
    return held, min(limits)
