class UserError(Exception):
    """A mistake that the user can mend. Its text names the cause and the fix, and is shown with no traceback."""
