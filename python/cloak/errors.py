"""The two ways in which a call can fail."""


class InputError(ValueError):
    """Something that you must change. The message says where, what and how."""


class RunError(RuntimeError):
    """A failure of the computation itself, such as a solve that does not converge."""
