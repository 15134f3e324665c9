"""The limit on the size of a model."""

from expansion.errors import InputError

MOST_VARIABLES = 20_000_000


class TooLarge(InputError):
    pass


def check_size(case_name: str, variables: int) -> None:
    if variables > MOST_VARIABLES:
        raise TooLarge(
            f"{case_name}: the model has over {MOST_VARIABLES:,} variables, which is the limit. "
            "Use fewer days, plants or periods."
        )
