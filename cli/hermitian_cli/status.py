"""The exit statuses."""

SUCCESS = 0  # the command did all that it was asked, and knows no reason to doubt the result
FAILED = 1  # a check failed, or data was lost
NO_RESULT = 2  # bad input, a missing tool or a lack of resources
IN_DOUBT = 3  # the command has written its result, but cannot vouch for it; the last line says why


def exit_status(failure: object, warnings: object) -> int:
    """For a command that has finished. Each argument is empty or false if there is none."""
    if failure:
        return FAILED
    return IN_DOUBT if warnings else SUCCESS
