"""One module per command, each with `register(app)`.

Every module here is imported for `--help`, so heavy imports belong inside the command's function.
"""

PLANNING_PANEL = "Plan a system"
INPUT_PANEL = "Prepare the input"
METHODS_PANEL = "Published methods"

IN_HELP_ORDER = (
    *("run", "compare", "sweep", "stress", "verify", "report"),
    *("new", "importing", "check", "series"),
    *("lpm", "covariation", "lace", "markup", "reproduce"),
)
